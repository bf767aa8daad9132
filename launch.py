"""Set up ionotrend in a Python environment beside this file, then run it.

    python launch.py [FILES] [--port N] [--no-browser]    open the dashboard
    python launch.py trend FILE                           any other ionotrend command
    python launch.py --test [PYTEST ARGUMENTS]            run the tests
    python launch.py --environment                        print the environment's folder

Only the standard library is used, and only syntax that old Pythons parse, so that they get an explanation.
"""

import errno
import filecmp
import hashlib
import itertools
import os
import re
import shutil
import signal
import subprocess
import sys
import time

OLDEST_PYTHON = (3, 11)
ROOT = os.path.dirname(os.path.abspath(__file__))
USUAL_FOLDER = ".venv"
OTHER_FOLDER = ".venv-ionotrend"
LOCK = ".launch.lock"
# venv writes the prompt to pyvenv.cfg before it does anything slow, and drops it when someone makes the folder anew.
PROMPT = "ionotrend-launcher"

# These lie inside the environment.
CONFIGURATION = "pyvenv.cfg"
STAMP = "ionotrend-installed"  # written last, so it is there only if an install has finished
BACKUP = "ionotrend-backup"  # what worked; there only while an update is unfinished
SCRATCH = "ionotrend-scratch"  # a backup that is being made or removed

SUPPORTED = " docs/installing.md lists the Pythons and systems that have every wheel."
# The first match wins. pip ends with "No matching distribution" whatever kept it from the index, so that comes last.
CAUSES = (
    (
        r"No space left on device|Disk quota exceeded|\[Errno 28\]|\[WinError 112\]",
        "The disk is full. Free about 2 GB, here and in the folder for temporary files.",
    ),
    (
        r"Microsoft Visual C\+\+ \S+ or greater is required|Unknown compiler|invalid active developer path"
        r"|No developer tools were found|Python\.h: No such file|command '[^']+' failed: No such file"
        r"|No such file or directory: '[^']*(cc|\+\+|clang)'",
        "A dependency has no wheel for this Python and system, and there is no compiler to build it." + SUPPORTED,
    ),
    (
        r"(Failed building wheel for|Could not build wheels for|Failed to build) (?!.*(ionotrend|file:))",
        "A dependency has no wheel for this Python and system, and building it from source failed." + SUPPORTED,
    ),
    (
        r"CERTIFICATE_VERIFY_FAILED|certificate verify failed|CA certificate bundle|ssl-verification-failed",
        "The package index's certificate could not be checked. If your network inspects traffic, set PIP_CERT to its "
        "certificate file.",
    ),
    (
        r"ProxyError|Proxy Authentication Required|connect to proxy|proxy-connection-failed",
        "The proxy could not be reached, or refused. Check HTTPS_PROXY and pip's proxy setting.",
    ),
    (
        r"SSLError|ssl module in Python is not available",
        "No secure connection to the package index could be made. Check any proxy, and that this Python has ssl.",
    ),
    (
        r"NewConnectionError|NameResolutionError|(Connect|Read)TimeoutError|ProtocolError|ConnectionResetError"
        r"|IncompleteRead|incomplete-download|connection-(failed|timeout)|Failed to connect to",
        "The package index could not be reached. Check the network connection.",
    ),
    (
        r"HTTP error [45]\d\d|too many 5\d\d error",
        "The package index answered with an error. Check pip's index settings, or try later.",
    ),
    (r"\[WinError 32\]", "A file is in use. Close any running ionotrend."),
    (
        r"Permission denied|Operation not permitted|Read-only file system|\[WinError 5\]",
        "Permission to write was refused. Keep ionotrend in a folder that you can write to.",
    ),
    (
        r"ResolutionImpossible|conflicting dependencies",
        "The required versions conflict with each other, or with a constraint in pip's settings.",
    ),
    (
        r"requires a different Python|require a different python version[\s\S]*from versions: none",
        "A package has no release for this Python." + SUPPORTED,
    ),
    (
        r"No matching distribution found",
        "pip found no release of {package} that suits this Python and system. Either there is none, or pip's settings "
        "name no index that offers it.",
    ),
    (
        r"ensurepip is not\s+available|No module named '?(ensurepip|venv)",
        "This Python cannot make environments. On Debian or Ubuntu, install python3-venv.",
    ),
)


class InstallError(Exception):
    """Holds the words of whatever failed."""


def say(message):
    # type: (str) -> None
    sys.stderr.write(message + "\n")  # standard output is kept for a command's results
    sys.stderr.flush()


def explain(output):
    # type: (str) -> str
    # A warning is no cause, unless it is of the last attempt to connect.
    output = re.sub(r"(?m)^\s*WARNING: (?!.*(total=0|last retry|retrying 1 )).*$", "", output)
    package = re.search(r"No matching distribution found for (\S+)", output)
    for pattern, cause in CAUSES:
        if re.search(pattern, output):
            return cause.format(package=package and package.group(1))
    return "The launcher does not know why. The reason is in the words above, from pip or Python."


def environment_python(environment, windows=os.name == "nt"):
    # type: (str, bool) -> str
    return os.path.join(environment, *(("Scripts", "python.exe") if windows else ("bin", "python")))


def fingerprint():
    # type: () -> str
    """Changes when the dependencies do, or when the folder moves and the editable install points nowhere."""
    with open(os.path.join(ROOT, "pyproject.toml"), "rb") as project:
        return hashlib.sha256(project.read() + os.fsencode(ROOT)).hexdigest()


def read_text(environment, name):
    # type: (str, str) -> str
    try:
        with open(os.path.join(environment, name), encoding="utf-8", errors="replace") as stream:
            return stream.read()
    except OSError:
        return ""


def read_stamp(environment):
    # type: (str) -> list[str]
    return read_text(environment, STAMP).split()


def runs(environment, *arguments):
    # type: (str, str) -> bool
    command = [environment_python(environment), "-P"] + list(arguments)  # noqa: RUF005
    try:
        return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0
    except OSError:
        return False


def has_this_checkout(environment):
    # type: (str) -> bool
    """False once the Python that it was made from has gone, or if it would run another copy's code."""
    check = "import os, sys, ionotrend.dashboard as found; sys.exit(not os.path.samefile(*found.__path__, sys.argv[1]))"
    return runs(environment, "-c", check, os.path.join(ROOT, "dashboard"))


def is_real_folder(path):
    # type: (str) -> bool
    """Not a link, nor a junction on Windows, which islink misses."""
    return os.path.isdir(path) and not os.path.islink(path) and not is_junction(path)


def is_junction(path):
    # type: (str) -> bool
    return getattr(os.lstat(path), "st_reparse_tag", 0) == 0xA0000003


def is_own(environment):
    # type: (str) -> bool
    if not is_real_folder(environment):
        return False
    if re.search(r"(?m)^prompt = '" + PROMPT + "'$", read_text(environment, CONFIGURATION)):
        return True
    # Version 0.1.0 left only the stamp. Making the environment anew keeps that, but writes a later pyvenv.cfg.
    stamp, configuration = (os.path.join(environment, name) for name in (STAMP, CONFIGURATION))
    return bool(read_stamp(environment)) and (
        not os.path.exists(configuration) or os.path.getmtime(configuration) <= os.path.getmtime(stamp)
    )


def is_active(environment):
    # type: (str) -> bool
    active = (sys.prefix, os.environ.get("VIRTUAL_ENV"))
    return any(folder and os.path.isdir(folder) and os.path.samefile(folder, environment) for folder in active)


def can_be_updated(environment):
    # type: (str) -> bool
    """Without a stamp, packages may be half unpacked in a way that pip would not notice."""
    return bool(read_stamp(environment)) and runs(environment, "-c", "import pip")


def choose_environment():
    # type: () -> str
    """The launcher's own folder, or else the first free name. An active one is passed over rather than emptied."""
    names = sorted(name for name in os.listdir(ROOT) if re.fullmatch(r"\.venv(-ionotrend(-\d+)?)?", name))
    own = [path for path in (os.path.join(ROOT, name) for name in names) if is_own(path)]
    for path in sorted(own, key=lambda path: not read_stamp(path)):
        if not is_active(path) or has_backup(path) or can_be_updated(path):
            return path
    numbered = (OTHER_FOLDER + "-" + str(number) for number in itertools.count(2))
    paths = (os.path.join(ROOT, name) for name in itertools.chain((USUAL_FOLDER, OTHER_FOLDER), numbered))
    return next(path for path in paths if not os.path.lexists(path))


def is_ready(environment, with_tests):
    # type: (str, bool) -> bool
    stamp = read_stamp(environment)
    current = stamp[:1] == [fingerprint()] and ("test" in stamp or not with_tests)
    return current and not has_backup(environment) and has_this_checkout(environment)


def remove(path):
    # type: (str) -> None
    if is_real_folder(path):
        shutil.rmtree(path)
    elif os.path.lexists(path):
        os.remove(path)


def empty(environment, kept=()):
    # type: (str, tuple[str, ...]) -> None
    # The proof that the folder is ours goes last.
    for name in sorted(set(os.listdir(environment)).difference(kept), key=lambda name: name == CONFIGURATION):
        remove(os.path.join(environment, name))


def mirror(source, target):
    # type: (str, str) -> None
    """Make the target like the source. It touches only what differs, so it can be stopped and run again.

    Hard links take no room and little time. They are safe because pip replaces files and never writes into them.
    """
    os.makedirs(target, exist_ok=True)
    wanted, present = (set(os.listdir(folder)) - {BACKUP, SCRATCH} for folder in (source, target))
    for name in present - wanted:
        remove(os.path.join(target, name))
    for name in wanted:
        original, copy = os.path.join(source, name), os.path.join(target, name)
        if name in present and not alike(original, copy):
            remove(copy)
        if is_real_folder(original):
            mirror(original, copy)
        elif not os.path.lexists(copy):
            duplicate(original, copy)


def alike(first, second):
    # type: (str, str) -> bool
    if os.path.islink(first) or os.path.islink(second):
        return os.path.islink(first) and os.path.islink(second) and os.readlink(first) == os.readlink(second)
    return (os.path.isdir(first) and os.path.isdir(second)) or filecmp.cmp(first, second)


def duplicate(original, copy):
    # type: (str, str) -> None
    if os.path.islink(original):
        os.symlink(os.readlink(original), copy)
        return
    try:
        os.link(original, copy)
    except OSError:  # some file systems have no hard links
        shutil.copy2(original, copy)


def has_backup(environment):
    # type: (str) -> bool
    return os.path.isdir(os.path.join(environment, BACKUP))


def make_backup(environment):
    # type: (str) -> None
    scratch = os.path.join(environment, SCRATCH)
    try:
        mirror(environment, scratch)
        os.rename(scratch, os.path.join(environment, BACKUP))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def drop_backup(environment):
    # type: (str) -> None
    scratch = os.path.join(environment, SCRATCH)
    remove(scratch)
    os.rename(os.path.join(environment, BACKUP), scratch)  # at a stroke, since half a backup must never be restored
    shutil.rmtree(scratch, ignore_errors=True)


def restore_backup(environment):
    # type: (str) -> None
    if has_backup(environment):
        mirror(os.path.join(environment, BACKUP), environment)
        drop_backup(environment)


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


def wait_for(lock):
    # type: (int) -> None
    if not try_lock(lock):
        say("Waiting for another launch to finish its install.")
        while not try_lock(lock):
            time.sleep(0.2)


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
        raise InstallError("".join(lines))


def fill(environment, with_tests, lock):
    # type: (str, bool, int) -> None
    if not can_be_updated(environment):
        say("Making a Python environment in " + environment)
        empty(environment, kept=(BACKUP, STAMP))
        run_step([sys.executable, "-P", "-m", "venv", "--prompt", PROMPT, environment], lock)
    say("Installing ionotrend and its dependencies. This needs the internet, and a few minutes the first time.")
    # An older release with a wheel is better than the newest one and the need for a compiler.
    options = ["--quiet", "--disable-pip-version-check", "--prefer-binary"]
    target = ["--editable", ROOT + ("[test]" if with_tests else "")]
    run_step([environment_python(environment), "-P", "-m", "pip", "install"] + options + target, lock)  # noqa: RUF005
    stamp = os.path.join(environment, STAMP)
    with open(stamp + ".partial", "w") as stream:
        stream.write(fingerprint() + (" test" if with_tests else ""))
    os.replace(stamp + ".partial", stamp)


def install(with_tests, lock):
    # type: (bool, int) -> None
    """All or nothing: a failure leaves the environment as it was found."""
    environment = choose_environment()
    if has_backup(environment):
        say("The last install was cut short. Putting back what worked.")
        restore_backup(environment)
    if is_ready(environment, with_tests):
        return
    stamp = read_stamp(environment)
    if stamp:
        make_backup(environment)
    elif not os.path.exists(environment):
        if os.path.basename(environment) != USUAL_FOLDER:
            say(USUAL_FOLDER + " is not the launcher's to change, so it is left as it is.")
        os.mkdir(environment)
    try:
        fill(environment, with_tests or "test" in stamp, lock)
    except BaseException:
        if stamp:
            restore_backup(environment)
        else:
            empty(environment)
            os.rmdir(environment)
        raise
    if stamp:
        drop_backup(environment)
    say("Installed.")


def prepare(with_tests):
    # type: (bool) -> str | None
    """The environment to run in, if there is one."""
    environment = choose_environment()
    if is_ready(environment, with_tests):
        return environment
    try:
        with open(os.path.join(ROOT, LOCK), "ab") as lock:
            wait_for(lock.fileno())
            install(with_tests, lock.fileno())
        return choose_environment()
    except (InstallError, OSError) as failure:
        if isinstance(failure, OSError):
            say(str(failure))
        say("The install failed. " + explain(str(failure)))
    environment = choose_environment()
    stamp = read_stamp(environment)
    if not (stamp and has_this_checkout(environment) and runs(environment, "-m", "ionotrend.dashboard", "--version")):
        return None
    if with_tests and "test" not in stamp:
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


def print_environment():
    # type: () -> int
    environment = choose_environment()
    if not read_stamp(environment):
        say("Nothing is installed yet. Run launch.py first.")
        return 1
    print(environment)
    return 0


def main(arguments):
    # type: (list[str]) -> int
    if sys.version_info < OLDEST_PYTHON:
        say("ionotrend needs Python %d.%d or newer, and this is %d.%d." % (OLDEST_PYTHON + sys.version_info[:2]))
        say("Get a newer one from https://www.python.org/downloads/ and run launch.py with it.")
        return 1
    if arguments == ["--environment"]:
        return print_environment()
    testing = arguments[:1] == ["--test"]
    try:
        environment = prepare(testing)
    except KeyboardInterrupt:
        say("\nStopped. Whatever worked before is kept.")
        return 130
    if environment is None:
        return 1
    python = environment_python(environment)
    if testing:
        os.chdir(ROOT)
        return hand_over([python, "-m", "pytest"] + arguments[1:])  # noqa: RUF005
    return hand_over([python, "-P", "-m", "ionotrend.dashboard"] + arguments)  # noqa: RUF005


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
