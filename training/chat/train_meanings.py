"""Trains the chat's networks on the examples that main.ts has made, and writes them as one file of bytes."""

import argparse
import gzip
import json
import struct
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTH = 80
FILTERS = 384
WINDOW = 3
BATCH = 384
RATE = 4e-3
VECTOR_RATE = 2.5e-2
# A feature is kept if an epoch has it this often, on average. That leaves out what only slips have made.
LEAST_COUNT = 1.1
# How often a word is hidden whole, and how often only its letters are left, as they are of a word that is new.
HIDDEN_WORDS = 0.03
NEW_WORDS = 0.1

Example = tuple[int, int, str]


@dataclass
class Batch:
    words: Tensor
    meanings: Tensor
    moods: Tensor


class Lexicon:
    """Each distinct word's features. Word 0 is padding."""

    def __init__(self, rounds: list[list[Example]]) -> None:
        words = Counter(word for examples in rounds for _, _, text in examples for word in text.split("|"))
        counts: Counter[str] = Counter()
        for word, count in words.items():
            for feature in word.split(" "):
                counts[feature] += count
        self.features = sorted(feature for feature, count in counts.items() if count >= LEAST_COUNT * len(rounds))
        self.rows = {feature: row for row, feature in enumerate(self.features)}
        self.ids = {"": 0}

    def batches(self, examples: list[Example]) -> list[Batch]:
        """Examples of like length go together."""
        order = np.random.permutation(len(examples))
        ranked = sorted((examples[index] for index in order), key=lambda example: example[2].count("|"))
        made = []
        for start in range(0, len(ranked), BATCH):
            part = ranked[start : start + BATCH]
            texts = [[self.ids.setdefault(word, len(self.ids)) for word in text.split("|")] for _, _, text in part]
            words = torch.tensor([text + [0] * (len(texts[-1]) - len(text)) for text in texts])
            made.append(
                Batch(words, torch.tensor([each[0] for each in part]), torch.tensor([each[1] for each in part]))
            )
        return made

    def table(self) -> Tensor:
        """For each word, its rows padded with -1: all of them, those of its letters and marks, and its marks alone."""
        kinds = [
            [
                [self.rows[each] for each in word.split(" ") if each in self.rows and each[0] in kept]
                for word in self.ids
            ]
            for kept in ("=~-#", "-#", "#")
        ]
        longest = max(len(rows) for rows in kinds[0])
        return torch.tensor([[rows + [-1] * (longest - len(rows)) for rows in kind] for kind in kinds]).flatten(0, 1)


class Network(nn.Module):
    def __init__(self, features: int, outputs: int) -> None:
        super().__init__()
        self.vectors = nn.EmbeddingBag(features, WIDTH, mode="sum")
        nn.init.normal_(self.vectors.weight, std=0.05)
        self.filters = nn.Linear(WIDTH, WINDOW * FILTERS)
        self.heads = nn.Linear(FILTERS + WIDTH, outputs)

    def forward(self, words: Tensor, table: Tensor) -> Tensor:
        present = (words > 0).unsqueeze(2)
        if self.training:
            chance = torch.rand(words.shape)
            words = words + len(table) // 3 * (
                (chance < HIDDEN_WORDS).long() + (chance < HIDDEN_WORDS + NEW_WORDS).long()
            )
        distinct, places = words.unique(return_inverse=True)
        rows = table[distinct]
        counts = (rows >= 0).sum(1)
        vectors = self.vectors(rows[rows >= 0], counts.cumsum(0) - counts) / counts.clamp(min=1).sqrt().unsqueeze(1)
        vectors = functional.dropout(vectors, 0.1, self.training)
        before, middle, after = (functional.embedding(places, part) for part in self.filters(vectors).chunk(WINDOW, 1))
        responses = (
            middle
            + functional.pad(before[:, :-1], (0, 0, 1, 0))
            + functional.pad((after * present)[:, 1:], (0, 0, 0, 1))
        )
        strongest = (responses * present).max(1).values.relu()
        mean = functional.embedding(places, vectors).sum(1) / present.sum(1).sqrt()
        return self.heads(functional.dropout(torch.cat([strongest, mean], 1), 0.3, self.training))


def train(network: Network, rounds: list[list[Batch]], table: Tensor, epochs: int, moods: int) -> None:
    others = [*network.filters.parameters(), *network.heads.parameters()]
    optimiser = torch.optim.AdamW(
        [{"params": network.vectors.parameters()}, {"params": others}], weight_decay=0.02, fused=True
    )
    batches = [
        each[index]
        for epoch in range(epochs)
        for each in [rounds[epoch % len(rounds)]]
        for index in np.random.permutation(len(each))
    ]
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, [VECTOR_RATE, RATE], len(batches), pct_start=0.1, anneal_strategy="linear", cycle_momentum=False
    )
    for batch in batches:
        scores = network(batch.words, table)
        loss = functional.cross_entropy(scores[:, :-moods], batch.meanings, label_smoothing=0.02)
        loss = loss + functional.cross_entropy(scores[:, -moods:], batch.moods)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    network.eval()


def report(networks: list[Network], batches: list[Batch], table: Tensor, moods: int) -> None:
    with torch.no_grad():
        scores = torch.stack([torch.cat([network(batch.words, table) for batch in batches]) for network in networks])
    ranked = scores[..., :-moods].softmax(2).mean(0).topk(3).indices == torch.cat(
        [each.meanings for each in batches]
    ).unsqueeze(1)
    right_mood = scores[..., -moods:].softmax(2).mean(0).argmax(1) == torch.cat([each.moods for each in batches])
    first, among, mood = (100 * each.float().mean() for each in (ranked[:, 0], ranked.any(1), right_mood))
    print(f"{len(networks)} networks: meaning {first:.1f}%, among three {among:.1f}%, mood {mood:.1f}%", flush=True)


def pack(weights: Tensor, biases: Tensor | None) -> bytes:
    values = weights.detach().numpy()
    # The vectors are most of the file. With few levels they lose nothing, and compress to half.
    scales = np.maximum(np.abs(values).max(1), 1e-9) / (12 if biases is None else 127)
    offsets = np.zeros(len(values)) if biases is None else biases.detach().numpy()
    rounded = np.round(values / scales[:, None]).astype(np.int8)
    return scales.astype("<f4").tobytes() + offsets.astype("<f4").tobytes() + rounded.tobytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--networks", type=int, default=3)
    parser.add_argument("--epochs", type=int, default=14)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    torch.manual_seed(given.seed)
    np.random.seed(given.seed)
    torch.set_num_threads(1)

    data = json.loads(given.examples.read_text())
    lexicon = Lexicon(data["rounds"])
    rounds, check = [lexicon.batches(examples) for examples in data["rounds"]], lexicon.batches(data["check"])
    table, moods = lexicon.table(), data["moods"]
    networks = []
    for _ in range(given.networks):
        networks.append(Network(len(lexicon.features), len(data["header"]["meanings"]) + moods))
        train(networks[-1], rounds, table, given.epochs, moods)
        if check:
            report(networks, check, table, moods)

    layers = [layer for network in networks for layer in (network.vectors, network.filters, network.heads)]
    shapes = [list(layer.weight.shape) for layer in layers]
    header = json.dumps({**data["header"], "features": lexicon.features, "shapes": shapes}).encode()
    body = b"".join(pack(layer.weight, getattr(layer, "bias", None)) for layer in layers)
    given.output.write_bytes(gzip.compress(struct.pack("<I", len(header)) + header + body, mtime=0))
    print(f"{given.output}: {given.output.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
