"""What the package leaves alone in the program that imports it. Each test is a new process."""
import subprocess
import sys
import textwrap

# The host is another user of the same FLINT.
HOST = """
import ctypes, importlib.util, locale, os, signal, threading, warnings
from ctypes import byref, c_long, c_void_p
signal.alarm(120)  # a hang fails the test
warnings.simplefilter("ignore", DeprecationWarning)
folder, = importlib.util.find_spec("mddim").submodule_search_locations
flint = ctypes.CDLL(os.path.join(folder, "libmddim.so"))
pool = ctypes.addressof(ctypes.c_char.in_dll(flint, "global_thread_pool"))


def work():
    import mddim
    problem = mddim.load("bratu")
    assert abs(float(problem.certify(digits=30)["u'"](0)) - 0.549352728775) < 1e-12
    assert len(problem.scan("lambda", [1, 2, 3], order=4)) == 3
    assert 0 < float(mddim.load("blasius").solve(order=40, digits=300)["f'"](1)) < 1


def in_child(task):
    child = os.fork()
    if child == 0:
        signal.alarm(120)
        task()
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
"""


def run(script):
    done = subprocess.run([sys.executable, "-B", "-c", HOST + textwrap.dedent(script)],
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_no_pool_is_started_and_the_locale_stays():
    run("""
        locale.setlocale(locale.LC_ALL, "")
        before = locale.setlocale(locale.LC_ALL), locale.localeconv()
        work()
        assert (locale.setlocale(locale.LC_ALL), locale.localeconv()) == before
        assert ctypes.c_int.in_dll(flint, "global_thread_pool_initialized").value == 0

        def host_uses_threads():
            flint.flint_set_num_threads(3)
            work()
        in_child(host_uses_threads)
    """)


def test_a_pool_in_use_keeps_its_size_and_a_child_does_without_it():
    run("""
        flint.flint_set_num_threads(5)
        taken = c_void_p()
        assert flint.flint_request_threads(byref(taken), c_long(2)) == 1
        work()
        assert flint.flint_get_num_threads() == 5
        assert flint.thread_pool_get_size(c_void_p(pool)) == 4
        in_child(work)
    """)


def test_a_child_does_not_wait_for_a_thread_that_it_lacks():
    run("""
        import mddim
        series = mddim.load("fin").solve(order=2)
        held, forked = threading.Event(), threading.Event()

        def hold():
            with series._lock:
                held.set()
                forked.wait()

        def use():
            try:
                series["T"](0)
            except mddim.Error as failure:
                assert "forked" in str(failure)
            else:
                os._exit(1)

        threading.Thread(target=hold, daemon=True).start()
        held.wait()
        in_child(use)
        forked.set()
        assert 0 < float(series["T"](0)) < 1
    """)
