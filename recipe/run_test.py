"""Use the library from the installed package, with its compiled code and its data file."""

import pandas as pd

from q2_ltnlda import sampler

study = sampler.simulate(k=2, samples=20, reads=2000, random_seed=1)
model = sampler.fit_ltnlda(study.table, study.tree, 2, effective_reads="auto", random_seed=1)
assert sampler.matched_distance(model.abundance, study.abundance) < 0.15

published = pd.DataFrame([[9, 1], [1, 9]], ["B", "P"], ["Bacteroides", "Prevotella"])
renamed = pd.DataFrame([[100, 900]], ["sample"], ["Bacteroides", "Segatella"])
assert sampler.predict(renamed, sampler.model_from_compositions(published))["P"].iloc[0] > 0.95
