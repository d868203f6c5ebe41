"""A perfect index of five-card poker hands, up to renaming the suits."""

import numpy as np
import orbitgen

RANKS, SUITS = "23456789TJQKA", "cdhs"

# A hand is a table of 4 suits by 13 ranks, in which the rows may be permuted.
deck = orbitgen.Group("cartesian(symmetric:4,trivial:13)")
index = deck.vectors(max_part=1, sum=5).index()
print(f"{len(index)} classes of {index.orbit_sizes.sum()} hands")

texts = ["As Ks Qs Js Ts", "Ah Kh Qh Jh Th", "As Ks Qs Js Th"]
hands = np.zeros((len(texts), len(SUITS), len(RANKS)), np.uint8)
for hand, text in zip(hands, texts, strict=True):
    for rank, suit in (tuple(card) for card in text.split()):
        hand[SUITS.index(suit), RANKS.index(rank)] = 1

for text, number in zip(texts, index.rank(hands), strict=True):
    print(f"{text} is number {number}, one of {index.orbit_sizes[number]} alike")
