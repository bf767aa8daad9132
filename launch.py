"""Set up ionotrend in a Python environment beside this file, then run it.

    python launch.py [FILES] [--port N] [--no-browser]    open the dashboard
    python launch.py trend FILE                           any other ionotrend command
    python launch.py --test [PYTEST ARGUMENTS]            run the tests
    python launch.py --environment                        print the environment's folder

Every install starts from nothing. The environment that worked is set aside meanwhile, and put back on failure. It never
runs under its other name, because an environment works only where it was made.

Only the standard library is used, and only syntax that old Pythons parse, so that they get an explanation.
"""

# ruff: noqa: RUF005
import sys

if sys.version_info < (3, 11):  # before the imports, some of which an old Python lacks
    sys.exit(
        "ionotrend needs Python 3.11 or newer, and this is %d.%d.\n"
        "Get a newer one from https://www.python.org/downloads/ and run launch.py with it." % sys.version_info[:2]
    )

import errno
import hashlib
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

ROOT = Path(os.path.abspath(__file__)).parent
PYTHON = "Scripts/python.exe" if os.name == "nt" else "bin/python"
# venv writes the prompt to pyvenv.cfg before it does anything slow, and drops it when someone makes the folder anew.
PROMPT = "ionotrend-launcher"
STAMP = "ionotrend-installed"  # written last, so it is in an environment only if the install has finished
OLD_BACKUP = "ionotrend-backup"  # where an earlier launcher, killed in an update, left what worked

SUPPORTED = " docs/installing.md lists the Pythons and systems that have every wheel."
# The first match wins. pip ends with "No matching distribution" whatever kept it from the index, so that comes late.
CAUSES = {
    r"No space left on device|Disk quota exceeded|\[Errno 28\]|\[WinError 112\]":
        "The disk is full. Free about 2 GB, here and in the folder for temporary files.",
    r"Microsoft Visual C\+\+ \S+ or greater is required|Unknown compiler|invalid active developer path"
    r"|No developer tools were found|Python\.h: No such file|command '[^']+' failed: No such file"
    r"|No such file or directory: '[^']*(cc|\+\+|clang)'":
        "A dependency has no wheel for this Python and system, and there is no compiler to build it." + SUPPORTED,
    r"(Failed building wheel for|Could not build wheels for|Failed to build) (?!.*(ionotrend|file:))":
        "A dependency has no wheel for this Python and system, and building it from source failed." + SUPPORTED,
    r"CERTIFICATE_VERIFY_FAILED|certificate verify failed|CA certificate bundle|ssl-verification-failed":
        "The package index's certificate could not be checked. If your network inspects traffic, set PIP_CERT to its "
        "certificate file.",
    r"ProxyError|Proxy Authentication Required|connect to proxy|proxy-connection-failed":
        "The proxy could not be reached, or refused. Check HTTPS_PROXY and pip's proxy setting.",
    r"SSLError|ssl module in Python is not available":
        "No secure connection to the package index could be made. Check any proxy, and that this Python has ssl.",
    r"NewConnectionError|NameResolutionError|(Connect|Read)TimeoutError|ProtocolError|ConnectionResetError"
    r"|IncompleteRead|incomplete-download|connection-(failed|timeout)|Failed to connect to":
        "The package index could not be reached. Check the network connection.",
    r"HTTP error [45]\d\d|too many 5\d\d error":
        "The package index answered with an error. Check pip's index settings, or try later.",
    r"\[WinError 32\]|\[WinError 5\].* -> ":
        "A file is in use. Close any running ionotrend, and deactivate its environment.",
    r"Permission denied|Operation not permitted|Read-only file system|\[WinError 5\]":
        "Permission to write was refused. Keep ionotrend in a folder that you can write to.",
    r"ResolutionImpossible|conflicting dependencies":
        "The required versions conflict with each other, or with a constraint in pip's settings.",
    r"requires a different Python|require a different python version[\s\S]*from versions: none":
        "A package has no release for this Python." + SUPPORTED,
    r"No matching distribution found for (\S+)":
        "pip found no release of {0} that suits this Python and system. Either there is none, or pip's settings name "
        "no index that offers it.",
    r"ensurepip is not\s+available|No module named '?(ensurepip|venv)":
        "This Python cannot make environments. On Debian or Ubuntu, install python3-venv.",
}  # fmt: skip


def say(message):
    # type: (str) -> None
    sys.stderr.write(message + "\n")  # standard output is kept for a command's results
    sys.stderr.flush()


def explain(output):
    # type: (str) -> str
    # A warning is no cause, unless it is of the last attempt to connect.
    output = re.sub(r"(?m)^\s*WARNING: (?!.*(total=0|last retry|retrying 1 )).*$", "", output)
    for pattern, cause in CAUSES.items():
        found = re.search(pattern, output)
        if found:
            return cause.format(*found.groups())
    return "The launcher does not know why. The reason is in the words above, from pip or Python."


def fingerprint():
    # type: () -> str
    """Changes when the dependencies do, or when the folder moves and the editable install points nowhere."""
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()


def read_words(path):
    # type: (Path) -> list[str]
    try:
        return path.read_text(encoding="utf-8", errors="replace").split()
    except OSError:
        return []


def set_aside(environment):
    # type: (Path) -> Path
    """Where the environment that worked lies while an update is unfinished."""
    return ROOT / (".launch.previous" + environment.name)


def is_own(environment):
    # type: (Path) -> bool
    if not os.path.lexists(environment):
        return set_aside(environment).exists()
    if Path(os.path.realpath(environment)) != Path(os.path.realpath(ROOT), environment.name):
        return False  # a link, or a junction on Windows
    stamp = environment / STAMP
    configuration = environment / "pyvenv.cfg"
    if repr(PROMPT) in read_words(configuration):
        # Someone who has activated a half-made environment may have finished it by hand.
        active = environment.resolve() in (Path(sys.prefix).resolve(), Path(os.getenv("VIRTUAL_ENV", "")).resolve())
        return stamp.exists() or set_aside(environment).exists() or not active
    # The first launcher left only the stamp. Making the environment anew keeps that, but writes a later pyvenv.cfg.
    if not read_words(stamp):
        return False
    return not configuration.exists() or configuration.stat().st_mtime <= stamp.stat().st_mtime


def choose_environment():
    # type: () -> Path
    """The launcher's own folder, a finished one for choice, or else the first free name."""
    names = [".venv", ".venv-ionotrend"] + [".venv-ionotrend-%d" % number for number in range(2, 100)]
    folders = [ROOT / name for name in names]
    own = [folder for folder in folders if is_own(folder)]
    finished = [folder for folder in own if read_words(folder / STAMP) or set_aside(folder).exists()]
    free = [folder for folder in folders if not os.path.lexists(folder)]
    return (finished or own or free)[0]


def runs(environment, *arguments):
    # type: (Path, str) -> bool
    command = [str(environment / PYTHON), "-P"] + list(arguments)
    try:
        return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0
    except OSError:
        return False


def is_usable(environment, with_tests):
    # type: (Path, bool) -> bool
    """Whether the install is whole, still has its Python, and runs this copy's code. It may be out of date."""
    stamp = read_words(environment / STAMP)
    unfinished = not stamp or set_aside(environment).exists() or (environment / OLD_BACKUP).exists()
    if unfinished or (with_tests and "test" not in stamp):
        return False
    check = "import os, sys, ionotrend.dashboard as found; sys.exit(not os.path.samefile(*found.__path__, sys.argv[1]))"
    return runs(environment, "-c", check, str(ROOT / "dashboard"))


def is_ready(environment, with_tests):
    # type: (Path, bool) -> bool
    return fingerprint() in read_words(environment / STAMP) and is_usable(environment, with_tests)


def discard(folder):
    # type: (Path) -> None
    """Rename it first, so that half a folder is never taken for an environment."""
    trash = ROOT / ".launch.trash"
    shutil.rmtree(trash, ignore_errors=True)
    if folder.exists():
        folder.rename(trash)
        shutil.rmtree(trash, ignore_errors=True)


def undo(environment):
    # type: (Path) -> None
    """Remove an unfinished install, and put back the one that worked, if there was one."""
    discard(environment)
    if set_aside(environment).exists():
        set_aside(environment).rename(environment)


def try_lock(lock):
    # type: (int) -> bool
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)  # some network drives have no locks: go on without
    return True


def run_step(command, lock):
    # type: (list[str], int) -> None
    """Show a command's words as they come, and keep them to explain a failure."""
    # These would send packages to some folder other than the environment.
    elsewhere = ("PIP_PREFIX", "PIP_PYTHON", "PIP_ROOT", "PIP_TARGET")
    variables = {name: value for name, value in os.environ.items() if name not in elsewhere}
    lines = []
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
        env=dict(variables, PIP_USER="0"),
        pass_fds=() if os.name == "nt" else (lock,),  # if only the launcher is killed, pip still holds the lock
    ) as step:
        try:
            for line in step.stdout or ():
                lines.append(line)
                say(line.rstrip())
        except BaseException:
            step.kill()  # it must have stopped writing before anything is put back
            step.wait()
            raise
    if step.returncode:
        raise subprocess.CalledProcessError(step.returncode, command, "".join(lines))


def make(environment, with_tests, lock):
    # type: (Path, bool, int) -> None
    say("Making a Python environment in %s" % environment)
    python = getattr(sys, "_base_executable", sys.executable)  # ours may be in the environment that was set aside
    run_step([python, "-P", "-m", "venv", "--prompt", PROMPT, str(environment)], lock)
    say("Installing ionotrend and its dependencies. This needs the internet, and a few minutes.")
    pip = [str(environment / PYTHON), "-P", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    target = str(ROOT) + ("[test]" if with_tests else "")
    # An older release with a wheel is better than the newest one and the need for a compiler.
    run_step(pip + ["--prefer-binary", "--editable", target], lock)
    (environment / STAMP).write_text(fingerprint() + (" test" if with_tests else ""))


def asked_for(environment):
    # type: (Path) -> set[str]
    """The packages that were installed by name, and not as dependencies."""
    return {mark.parent.name.split("-")[0] for mark in environment.glob("[Ll]ib/**/*.dist-info/REQUESTED")}


def install(with_tests, lock):
    # type: (bool, int) -> None
    """All or nothing: a failure leaves the environment as it was found."""
    environment = choose_environment()
    previous = set_aside(environment)
    if (environment / OLD_BACKUP).exists():
        (environment / OLD_BACKUP).rename(previous)
    if previous.exists() or not read_words(environment / STAMP):
        undo(environment)  # the last install was cut short
    if is_ready(environment, with_tests):
        return
    with_tests = with_tests or "test" in read_words(environment / STAMP)
    if environment.exists():
        environment.rename(previous)
    elif environment.name != ".venv":
        say(".venv is not the launcher's to change, so it is left as it is.")
    try:
        make(environment, with_tests, lock)
    except BaseException:
        undo(environment)
        raise
    added = asked_for(previous) - asked_for(environment)
    discard(previous)
    say("Installed.")
    if added:
        say("If you still need the packages that you had added, install them again: " + " ".join(sorted(added)))


def prepare(with_tests):
    # type: (bool) -> Path | None
    """The environment to run in, if there is one."""
    environment = choose_environment()
    if is_ready(environment, with_tests):
        return environment
    try:
        with open(ROOT / ".launch.lock", "ab") as lock:
            if not try_lock(lock.fileno()):
                say("Waiting for another launch to finish its install.")
                while not try_lock(lock.fileno()):
                    time.sleep(0.2)
            install(with_tests, lock.fileno())
            return choose_environment()
    except subprocess.CalledProcessError as failure:
        say("The install failed. " + explain(failure.output))
    except OSError as failure:
        say("%s\nThe install failed. %s" % (failure, explain(str(failure))))
    environment = choose_environment()
    if not (is_usable(environment, False) and runs(environment, "-m", "ionotrend.dashboard", "--version")):
        return None
    if not is_usable(environment, with_tests):
        say("The tests cannot run, but the earlier install still works.")
        return None
    say("Going on with the earlier install. The next launch will try the update again.")
    return environment


def hand_over(command):
    # type: (list[str]) -> int
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no true exec. Its console sends Ctrl-C to both processes, so this one only waits.
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return child.wait()


def main(arguments):
    # type: (list[str]) -> int
    if arguments == ["--environment"]:
        folder = choose_environment()
        if not read_words(folder / STAMP):
            sys.exit("No install has finished yet. Run launch.py first.")
        print(folder)
        return 0
    testing = arguments[:1] == ["--test"]
    try:
        environment = prepare(testing)
    except KeyboardInterrupt:
        say("\nStopped. Whatever worked before is kept.")
        return 130
    if environment is None:
        return 1
    python = str(environment / PYTHON)
    if testing:
        os.chdir(ROOT)
        return hand_over([python, "-m", "pytest"] + arguments[1:])
    return hand_over([python, "-P", "-m", "ionotrend.dashboard"] + arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
