"""From a table to a denoised map. The built-in table is the digits, with a quarter of its rows made of junk."""

import numpy as np
import pandas as pd
from common import digits, panels, read_options, save
from files import read_numbers

import nx_spmap

options = read_options(__doc__, data="a CSV file with a header; its numeric columns are used")
if options.data:
    table = read_numbers(options.data)
else:
    points, _ = digits(options.small)
    shuffled_columns = np.random.default_rng(0).permuted(points, axis=0)
    junk = shuffled_columns[: len(points) // 3]
    table = pd.DataFrame(np.r_[points, junk])

G = nx_spmap.coupling_graph(table, standardize=bool(options.data))
for denoise, ax in zip([False, True], panels(2), strict=True):
    pos = nx_spmap.agent_layout(G, denoise=denoise, seed=0)
    nx_spmap.draw_map(G, pos, legend=False, seed=0, ax=ax).set_title(f"denoise={denoise}")
    print(f"denoise={denoise}: {len(pos)} of {len(table)} rows placed")
save()
