import networkx as nx

G = nx.Graph()
G.add_edges_from((n, 7 * n % 90001) for n in range(90001))
print(nx.number_connected_components(G))
G.remove_edges_from(list(nx.selfloop_edges(G)))
print(nx.minimum_spanning_tree(G, algorithm="prim"))
print(max(nx.core_number(G).values()))
