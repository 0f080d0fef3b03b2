"""Builds the C# kernel and the qsodb command into the package, with the .NET SDK and the platform's linker."""
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import Command, Distribution, setup
from setuptools.command.build import build
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent

# A source archive carries its own copy of what it needs from the repository.
ROOT = HERE / "dotnet" if (HERE / "dotnet").is_dir() else HERE.parent
SOURCES = ["src", "migrations", "sql"]
SETTINGS = ["Directory.Build.props", "Directory.Packages.props", "global.json", ".editorconfig", "LICENSE", "README.md"]

# With its own runtime. It is not precompiled, which would lengthen every build to save a little start-up.
TOOL_OPTIONS = [
    "--use-current-runtime", "--self-contained", "-p:PublishReadyToRun=false", "-p:RunAnalyzers=false",
    "-p:PublishDocumentationFile=false", "-p:PublishReferencesDocumentationFiles=false",
]

# No compiler is left running after the build, unless the environment asks for that.
BUILD_DEFAULTS = {"DOTNET_NOLOGO": "1", "UseSharedCompilation": "false"}


def version() -> str:
    match = re.search("<Version>(.+)</Version>", (ROOT / "Directory.Build.props").read_text(encoding="utf-8"))
    assert match is not None
    return match[1]


def publish(dotnet: str, project: str, output: Path, *options: str) -> bool:
    shutil.rmtree(output, ignore_errors=True)
    command = [dotnet, "publish", project, "--output", str(output), "-nodeReuse:false", *options]
    return subprocess.run(command, cwd=ROOT, env={**BUILD_DEFAULTS, **os.environ}).returncode == 0


class BuildNative(Command):
    user_options: list[tuple[str, str, str]] = []
    editable_mode = False

    def initialize_options(self) -> None:
        self.build_lib = ""

    def finalize_options(self) -> None:
        self.build_lib = self.get_finalized_command("build_py").build_lib

    def run(self) -> None:
        dotnet = shutil.which("dotnet")
        if dotnet is None:
            raise SystemExit("Building qsodb needs the .NET 10 SDK, and dotnet is not on the PATH. Install it, or a wheel.")
        package = (HERE if self.editable_mode else Path(self.build_lib).resolve()) / "qsodb"
        if not publish(dotnet, "src/QsoDb.Native", package / "native"):
            raise SystemExit("The native library did not build. It needs gcc on Linux, Xcode on macOS or MSVC on Windows.")
        shutil.rmtree(package / "tool", ignore_errors=True)
        if not os.environ.get("QSODB_WITHOUT_TOOL") and not publish(dotnet, "src/QsoDb.Cli", package / "tool", *TOOL_OPTIONS):
            raise SystemExit("The qsodb command did not build. QSODB_WITHOUT_TOOL=1 builds the package without it.")


class Build(build):
    sub_commands = [*build.sub_commands, ("build_native", None)]


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class Wheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        """The library uses no part of Python, so one wheel serves every version. It has one architecture."""
        platform = super().get_tag()[2]
        if sysconfig.get_platform().startswith("macosx"):
            platform = f"macosx_12_0_{os.uname().machine}"
        return "py3", "none", platform


class SourceArchive(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for name in SOURCES + SETTINGS:
            copy = Path(base_dir, "dotnet", name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, copy, ignore=shutil.ignore_patterns("bin", "obj"))
            else:
                shutil.copy(ROOT / name, copy)


setup(
    version=version(),
    distclass=PlatformDistribution,
    cmdclass={"build": Build, "build_native": BuildNative, "bdist_wheel": Wheel, "sdist": SourceArchive},
)
