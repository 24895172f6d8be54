"""Count the packed float32 divisions in each hot kernel's x86 or ARM assembly. Zero means a scalar loop."""

import os
import re
import tempfile

# On x86 and on ARM. The groups catch the kind of register.
PACKED_DIVISION = re.compile(r"(?:div|rcp|rsqrt)(?:14)?ps\s.*?([xyz]mm)|fdiv\s+v\d+\.(4s)")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:  # cached code shows no assembly
        import networkx as nx

        import nx_spmap
        from nx_spmap._layouts.agents import contact, springs, stress
        from nx_spmap._layouts.intermolecular import energy
        from nx_spmap._layouts.rpm import anneal, newton

        G = nx.karate_club_graph()
        nx_spmap.agent_layout(nx.disjoint_union(nx.grid_2d_graph(20, 20), G))
        nx_spmap.intermolecular_layout(G)
        nx_spmap.rpm_layout(G, optimizer="anneal", iterations=1)
        agent_kernels = [springs.pull, contact.push_in_cells, stress.push_from_pivots]
        distance_kernels = [energy._sum_pairs, newton.sum_torus_forces, anneal.particle_energy]
        for kernel in agent_kernels + distance_kernels:
            assembly = kernel.compiled.inspect_asm(kernel.compiled.signatures[0])
            registers = ["".join(groups) for groups in PACKED_DIVISION.findall(assembly)]
            print(kernel.__name__, len(registers), *sorted(set(registers)))
