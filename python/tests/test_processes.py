import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import polychoice as pc
import pytest
from dask.distributed import Client, LocalCluster


def send_value(queue, matrix):
    queue.put(pc.qubo(matrix, trials=64).objective)


def test_ctrl_c_stops_all_workers_and_the_next_call_works(hard):
    # The timer can only fire if the search has released the interpreter.
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        pc.qubo(hard, time_limit=3600)
    time.sleep(0.2)
    before = time.process_time()
    time.sleep(0.2)
    assert time.process_time() - before < 0.1 and pc.qubo([[-1]]).objective == -1


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forks_give_the_same_answer(hard):
    expected, context = pc.qubo(hard, trials=64).objective, multiprocessing.get_context("fork")
    with ThreadPoolExecutor(3) as threads:
        assert [it.objective for it in threads.map(lambda _: pc.qubo(hard, trials=64), range(3))] == [expected] * 3
    queue = context.Queue()
    context.Process(target=send_value, args=(queue, hard)).start()
    assert queue.get(timeout=60) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells of its limits")
def test_a_model_too_large_for_memory_raises():
    script = "import resource, polychoice; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)); polychoice.Model().bits(10**8)"
    assert "MemoryError: not enough memory" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False).stderr


def test_rounds_on_any_executor_give_one_answer(hard):
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        one, other = (pc.qubo(hard, executor=it, trials=600, searches=3, rounds=2) for it in (threads, processes))
    assert one.assignment == other.assignment and one.objective == one.x @ hard @ one.x and one.trials >= 600


@pytest.mark.filterwarnings("ignore:.*searches were lost")
def test_a_killed_dask_worker_loses_no_answer(hard):
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as cluster, Client(cluster) as client:
        victims, before = list(client.run(os.getpid).values())[:1], []

        def kill_after_a_round(progress):
            if progress.best is not None and victims:
                before.append(progress.best)
                os.kill(victims.pop(), signal.SIGKILL)

        result = pc.qubo(hard, executor=client.get_executor(), trials=6000, threads=1, callback=kill_after_a_round)
    assert before and result.objective <= before[0] and result.objective == result.x @ hard @ result.x


@pytest.fixture(params=["threads", "processes", "dask"])
def executor(request):
    """One that runs a single search at a time."""
    if request.param == "dask":
        with LocalCluster(n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as cluster, Client(cluster) as client:
            yield client.get_executor()
    else:
        with ThreadPoolExecutor(1) if request.param == "threads" else ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield pool


def test_ctrl_c_ends_the_searches_on_an_executor(hard, executor):
    pc.qubo(hard, executor=executor, trials=8)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        pc.qubo(hard, executor=executor, time_limit=300)
    assert executor.submit(abs, -1).result(timeout=30) == 1


def test_a_closed_executor_loses_no_answer(hard, executor):
    seen = []

    def close_after_a_round(progress):
        if progress.best is not None and not seen:
            seen.append(progress.best)
            executor._client.close() if hasattr(executor, "_client") else executor.shutdown(wait=False, cancel_futures=True)

    with pytest.warns(UserWarning, match="searches were lost"):
        result = pc.qubo(hard, executor=executor, trials=6000, rounds=4, threads=1, callback=close_after_a_round)
    assert result.objective <= seen[0] and result.objective == result.x @ hard @ result.x
