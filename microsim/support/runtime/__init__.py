"""The machine and the process: cores, memory, threads and start-up."""
