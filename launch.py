"""Set up ionotrend in .venv beside this file, then run it.

    python launch.py [FILES] [--port N] [--no-browser]    open the dashboard
    python launch.py trend FILE                           any other ionotrend command
    python launch.py --test [PYTEST ARGUMENTS]            run the tests

Only the standard library is used, and only syntax that old Pythons parse, so that they get an explanation.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys

OLDEST_PYTHON = (3, 11)
ROOT = os.path.dirname(os.path.abspath(__file__))
ENVIRONMENT = os.path.join(ROOT, ".venv")
# Written last, so an interrupted install leaves none and is run again.
STAMP = os.path.join(ENVIRONMENT, "ionotrend-installed")


def say(message):
    # type: (str) -> None
    sys.stderr.write(message + "\n")  # standard output is kept for a command's results
    sys.stderr.flush()


def environment_python(environment=ENVIRONMENT, windows=os.name == "nt"):
    # type: (str, bool) -> str
    return os.path.join(environment, *(("Scripts", "python.exe") if windows else ("bin", "python")))


def fingerprint():
    # type: () -> str
    """Changes when the dependencies do, or when the folder moves and the editable install points nowhere."""
    with open(os.path.join(ROOT, "pyproject.toml"), "rb") as project:
        return hashlib.sha256(project.read() + os.fsencode(ROOT)).hexdigest()


def read_stamp():
    # type: () -> list[str]
    try:
        with open(STAMP) as stamp:
            return stamp.read().split()
    except OSError:
        return []


def succeeds(command):
    # type: (list[str]) -> bool
    try:
        return subprocess.call(command, stdout=sys.stderr) == 0
    except OSError:
        return False


def make_environment():
    # type: () -> None
    say("Making a Python environment in " + ENVIRONMENT)
    shutil.rmtree(ENVIRONMENT, ignore_errors=True)
    if not succeeds([sys.executable, "-m", "venv", ENVIRONMENT]):
        sys.exit("The environment could not be made. On Debian or Ubuntu, install python3-venv and run this again.")


def install(with_tests):
    # type: (bool) -> None
    python, stamp = environment_python(), read_stamp()
    if os.path.exists(python) and stamp[:1] == [fingerprint()] and ("test" in stamp or not with_tests):
        return
    with_tests = with_tests or "test" in stamp
    # Without a stamp, packages may be half unpacked in a way that pip would not notice.
    if stamp and succeeds([python, "-c", "import pip"]):
        os.remove(STAMP)
    else:
        make_environment()
    say("Installing ionotrend and its dependencies. This needs the internet, and a few minutes the first time.")
    target = ROOT + ("[test]" if with_tests else "")
    if not succeeds([python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]):
        sys.exit("The install failed; pip's reason is above. Check the connection, then run this again.")
    with open(STAMP, "w") as stamp_file:
        stamp_file.write(fingerprint() + (" test" if with_tests else ""))
    say("Installed.")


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
    if sys.version_info < OLDEST_PYTHON:
        say("ionotrend needs Python %d.%d or newer, and this is %d.%d." % (OLDEST_PYTHON + sys.version_info[:2]))
        say("Get a newer one from https://www.python.org/downloads/ and run launch.py with it.")
        return 1
    testing = arguments[:1] == ["--test"]
    try:
        install(testing)
    except KeyboardInterrupt:
        say("\nStopped. Run this again to start the install afresh.")
        return 130
    if testing:
        os.chdir(ROOT)
        return hand_over([environment_python(), "-m", "pytest"] + arguments[1:])  # noqa: RUF005
    return hand_over([environment_python(), "-P", "-m", "ionotrend.dashboard"] + arguments)  # noqa: RUF005


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
