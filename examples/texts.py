"""A map of texts by topic. The off-topic ones are grey, and listed worst first."""

import argparse
import sys

import matplotlib.pyplot as plt
import numpy as np
from common import save
from embedding import MODEL, embed
from files import read_text
from tickets import tickets

import nx_spmap


def read_embeddings(path, count):
    try:
        vectors = np.load(path)
    except (OSError, ValueError, EOFError) as error:
        sys.exit(f"{path} must be a .npy file, as numpy.save writes: {error}")
    if getattr(vectors, "shape", ())[:1] != (count,):
        sys.exit(f"{path} must hold one array, with a row for each of the {count} texts")
    return vectors


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--small", action="store_true", help="use little data, for a quick try")
parser.add_argument("--data", help="a text file with one text on each line; by default made-up help-desk messages")
parser.add_argument("--embeddings", help=f"a .npy file with a row for each text; by default {MODEL} makes them")
parser.add_argument("--topics", type=int, help="find exactly so many topics; by default as many as there are")
options = parser.parse_args()
if options.data:
    texts = [line.strip() for line in read_text(options.data).split("\n") if line.strip()]
    topics = None
else:
    texts, topics = tickets(500 if options.small else 3000)
if not texts:
    sys.exit(f"{options.data} holds no text")
vectors = read_embeddings(options.embeddings, len(texts)) if options.embeddings else embed(texts)

G = nx_spmap.coupling_graph(vectors, metric="cosine")
scores = nx_spmap.noise_scores(G, seed=1)
strays = sorted((row for row in G if scores[row] > 0.5), key=scores.get, reverse=True)
communities = nx_spmap.superparamagnetic_communities(G, n_communities=options.topics, seed=1)
groups = [community for community in communities if len(community) > 1]  # a stray is alone

pos = nx_spmap.agent_layout(G, seed=1)
ax = plt.figure(figsize=(7, 7), layout="constrained").gca()
nx_spmap.draw_map(G, pos, color=groups, noise=strays, texts=texts, group_labels=True, edges=False, ax=ax)
sys.stdout.reconfigure(errors="replace")  # a console may lack some of the texts' letters
print(f"{len(texts)} texts, {len(groups)} topics, {len(strays)} strays; the worst first:")
for row in strays[:15]:
    print(f"{scores[row]:.3f}  {texts[row]}")
if topics:
    print(f"{sum(topics[row] is None for row in strays)} of the {topics.count(None)} planted strays were found")
save()
