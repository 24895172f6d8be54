"""Turn texts into vectors with the sentence model all-MiniLM-L6-v2, which is fetched at the first use."""

import sys

import numpy as np

MODEL = "Xenova/all-MiniLM-L6-v2"  # the ONNX copy of sentence-transformers' model
DIMENSIONS = 384
BATCH_SIZE = 32


def load_model():
    try:
        from huggingface_hub import hf_hub_download
        from onnxruntime import InferenceSession
        from tokenizers import Tokenizer, Truncation

        tokenizer_path = hf_hub_download(MODEL, "tokenizer.json")
        model_path = hf_hub_download(MODEL, "onnx/model.onnx")
    except ImportError as error:
        sys.exit(f'the model cannot be had without {error.name}: python -m pip install ".[texts]"')
    except Exception as error:  # the hub's client raises the errors of whichever HTTP library it uses
        sys.exit(f"the model cannot be had ({error}); connect to the Hugging Face hub")
    tokenizer = Tokenizer.from_file(tokenizer_path)
    tokenizer.padding = None
    tokenizer.truncation = Truncation(max_length=256)
    return tokenizer.compile(), InferenceSession(model_path)


def embed(texts):
    """The mean of each text's token vectors. Texts of one length go together, so that none needs padding."""
    tokenizer, model = load_model()
    tokens = [tokenizer.encode(text).ids for text in texts]
    lengths = np.array([len(ids) for ids in tokens])
    vectors = np.empty((len(texts), DIMENSIONS))
    for length in np.unique(lengths):
        rows = np.flatnonzero(lengths == length)
        for batch in np.split(rows, range(BATCH_SIZE, len(rows), BATCH_SIZE)):
            ids = np.array([tokens[row] for row in batch], dtype=np.int64)
            feed = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
            token_vectors = model.run(None, feed)[0]
            vectors[batch] = token_vectors.mean(axis=1)
    return vectors
