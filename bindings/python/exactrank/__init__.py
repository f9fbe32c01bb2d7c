"""Exact p-values, null distributions and critical values of rank tests.

>>> import exactrank
>>> result = exactrank.kruskal_wallis([2.9, 3.0, 2.5], [3.8, 2.7, 4.0], [2.8, 3.4, 3.7])
>>> result.fraction
Fraction(123, 280)

There is a function for each name in `statistics()`, with underscores for hyphens.
"""

from ._analysis import TestFunction, estimate, statistics, test, test_functions
from ._core import LimitExceeded
from ._core import version as __version__
from ._describe import Description, describe
from ._null import Distribution, distribution, pvalue, table
from ._power import power
from ._read import read
from ._results import Critical, Estimates, Power, PValue, TestResult
from ._scan import ScanResult, scan
from ._study import Censored

kruskal_wallis: TestFunction
jonckheere: TestFunction
mack_wolfe: TestFunction
mack_wolfe_unknown: TestFunction
fligner_wolfe: TestFunction
mann_whitney: TestFunction
steel_dwass: TestFunction
hayter_stone: TestFunction
damico_wolfe: TestFunction
friedman: TestFunction
nemenyi: TestFunction
mack_skillings: TestFunction
mack_skillings_pairs: TestFunction
mann_whitney_pairs: TestFunction
anova: TestFunction
tukey: TestFunction
bonferroni: TestFunction
page: TestFunction
nemenyi_control: TestFunction
skillings_mack: TestFunction
durbin: TestFunction
signed_rank: TestFunction
signed_rank_pairs: TestFunction
sign: TestFunction
dunn: TestFunction
dunn_control: TestFunction
steel: TestFunction
conover: TestFunction
conover_blocks: TestFunction
quade: TestFunction
van_elteren: TestFunction
brunner_munzel: TestFunction
cochran_q: TestFunction
dunnett: TestFunction
ansari_bradley: TestFunction
van_der_waerden: TestFunction
savage: TestFunction
median: TestFunction
fisher_pitman: TestFunction
mood: TestFunction
klotz: TestFunction
log_rank: TestFunction
gehan: TestFunction
spearman: TestFunction
kendall: TestFunction
fisher: TestFunction
chi_square: TestFunction
likelihood_ratio: TestFunction
cochran_armitage: TestFunction
mcnemar: TestFunction
mantel_haenszel: TestFunction
kolmogorov_smirnov: TestFunction
anderson_darling: TestFunction

__all__ = [
    "Censored", "Critical", "Description", "Distribution", "Estimates", "LimitExceeded", "PValue",
    "Power", "ScanResult", "TestFunction", "TestResult", "__version__", "describe", "distribution",
    "estimate", "power", "pvalue", "read", "scan", "statistics", "table", "test",
]

globals().update(test_functions())
__all__ += list(test_functions())
