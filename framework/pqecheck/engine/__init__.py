"""The engine decides claims. It reads no file and prints nothing.

Start with verpqe.py, which is the paper's algorithm. task.py has the claim as the engine sees it, schedules.py the
order of the passes, and driver.py the loop that runs them. verify.py, directions.py and solve.py are the entry points.
"""
