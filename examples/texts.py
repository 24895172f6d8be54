"""A map of texts by topic. The off-topic ones are grey, and listed worst first."""

import argparse
import re
import sys
from collections import Counter

import matplotlib.pyplot as plt
import numpy as np
from common import save
from files import read_text
from tickets import tickets

import nx_spmap

MODEL = "Xenova/all-MiniLM-L6-v2"  # the ONNX copy of sentence-transformers' model


def load_model():
    try:
        from huggingface_hub import hf_hub_download
        from onnxruntime import InferenceSession
        from tokenizers import Tokenizer, Truncation

        words, network = (hf_hub_download(MODEL, name) for name in ("tokenizer.json", "onnx/model.onnx"))
    except ImportError as error:
        sys.exit(f'the model cannot be had without {error.name}: python -m pip install ".[texts]", or use --embeddings')
    except Exception as error:  # the hub's client raises the errors of whichever HTTP library it uses
        sys.exit(f"the model cannot be had ({error}); connect to the Hugging Face hub, or use --embeddings")
    tokenizer = Tokenizer.from_file(words)
    tokenizer.padding, tokenizer.truncation = None, Truncation(max_length=256)
    return tokenizer.compile(), InferenceSession(network)


def embed(texts):
    """The mean of each text's token vectors. Texts of one length go together, so that none needs padding."""
    tokenizer, model = load_model()
    tokens = [tokenizer.encode(text).ids for text in texts]
    lengths, vectors = np.array([len(ids) for ids in tokens]), np.empty((len(texts), 384))
    for length in np.unique(lengths):
        rows = np.flatnonzero(lengths == length)
        for batch in np.split(rows, range(32, len(rows), 32)):
            ids = np.array([tokens[row] for row in batch], dtype=np.int64)
            feed = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
            vectors[batch] = model.run(None, feed)[0].mean(axis=1)
    return vectors


def read_embeddings(path, count):
    try:
        vectors = np.load(path)
    except (OSError, ValueError, EOFError) as error:
        sys.exit(f"{path} must be a .npy file, as numpy.save writes: {error}")
    if getattr(vectors, "shape", ())[:1] != (count,):
        sys.exit(f"{path} must hold one array, with a row for each of the {count} texts")
    return vectors


def topic_names(texts, groups):
    """For each group, the two words that are most common in it and rare elsewhere."""
    words = [set(re.findall(r"\w{4,}", text.lower())) for text in texts]
    everywhere = Counter(word for text in words for word in text)
    for group in groups:
        here = Counter(word for row in group for word in words[row])
        yield ", ".join(word for _, word in sorted((-(n**2) / everywhere[word], word) for word, n in here.items())[:2])


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--small", action="store_true", help="use little data, for a quick try")
parser.add_argument("--data", help="a text file with one text on each line; by default made-up help-desk messages")
parser.add_argument("--embeddings", help=f"a .npy file with a row for each text; by default {MODEL} makes them")
parser.add_argument("--topics", type=int, help="find exactly so many topics; by default as many as there are")
options = parser.parse_args()
if options.data:
    texts, topics = [line.strip() for line in read_text(options.data).split("\n") if line.strip()], None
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
names = {row: name for group, name in zip(groups, topic_names(texts, groups), strict=True) for row in group}

pos = nx_spmap.agent_layout(G, seed=1)
ax = plt.figure(figsize=(7, 7), layout="constrained").gca()
nx_spmap.draw_map(G, pos, color=names, noise=strays, group_labels=True, legend=False, edges=False, ax=ax)
sys.stdout.reconfigure(errors="replace")  # a console may lack some of the texts' letters
print(f"{len(texts)} texts, {len(groups)} topics, {len(strays)} strays; the worst first:")
for row in strays[:15]:
    print(f"{scores[row]:.3f}  {texts[row]}")
if topics:
    print(f"{sum(topics[row] is None for row in strays)} of the {topics.count(None)} planted strays were found")
save()
