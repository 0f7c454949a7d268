"""The two lion papers of Barthold et al. (2016): their records, printed results and claims.

``python -m deadorgone.studies lions datSH.txt`` refits the real records and stores the results.
"""
