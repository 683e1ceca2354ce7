import networkx as nx
import numpy as np

G = nx.Graph()
G.add_edges_from((n, 7 * n % 9001) for n in np.arange(9001).tolist())
print(nx.number_connected_components(G))
G.remove_edges_from(list(nx.selfloop_edges(G)))
print(nx.minimum_spanning_tree(G, algorithm="prim"))
