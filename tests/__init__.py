import os

# As the command line does. Idle BLAS threads would only take time from the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
