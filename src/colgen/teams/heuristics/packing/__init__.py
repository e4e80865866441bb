"""The search behind auto: it packs jobs under a deadline for each priority, by ruin and recreate.

Jobs that do not fit wait. A round (rounds.py) takes a few more jobs out (ruin.py) and inserts what it can
(recreate.py), and annealing decides whether to keep the result. Once no job waits, packer.py tightens a deadline.
attempts.py chooses the deadlines, and solve/auto.py the order in which the priorities are to end.

A rank is a priority counted from 0, except that rank 3 stands for the end of all the jobs.
"""
