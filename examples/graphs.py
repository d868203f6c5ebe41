"""The graphs on 7 vertices, into NetworkX through graph6."""

import tempfile
from pathlib import Path

import networkx as nx
import orbitgen

with tempfile.TemporaryDirectory() as directory:
    path = Path(directory, "graphs.g6")
    orbitgen.Group("graphs:7").vectors(max_part=1).write(path)
    graphs = nx.read_graph6(path)

connected = sum(nx.is_connected(graph) for graph in graphs)
trees = sum(nx.is_tree(graph) for graph in graphs)
print(f"{len(graphs)} graphs, {connected} connected, {trees} trees")
