"""Files as NumPy, SciPy, pandas, networkx and dimod write them."""

import io
import json
import zipfile

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import polychoice as pc
import pytest
import scipy.io
import scipy.sparse as sp

Q = np.random.default_rng(2).integers(-9, 10, (6, 6)) * np.random.default_rng(3).integers(0, 2, (6, 6))
WRITERS = {
    **{f"{kind}.npy": lambda path, m, kind=kind: np.save(path, m.astype(kind)) for kind in ["i1", "<i2", ">i8", "f2", "f4", ">f8"]},
    **{f"{kind}.npz": lambda path, m, kind=kind: sp.save_npz(path, sp.coo_array(m).asformat(kind)) for kind in ["csr", "csc", "coo", "dia"]},
    "bsr.npz": lambda path, m: sp.save_npz(path, sp.bsr_matrix(m, blocksize=(2, 3)), compressed=False),
    "turned.npy": lambda path, m: np.save(path, np.asfortranarray(m)),
    "dense.npz": np.savez_compressed,
    "dense.mtx": scipy.io.mmwrite,
    "sparse.mtx": lambda path, m: scipy.io.mmwrite(path, sp.coo_array(m)),
    "plain.txt": lambda path, m: np.savetxt(path, m, header="a matrix"),
    "indexed.csv": lambda path, m: pd.DataFrame(m).to_csv(path),
    "headed.csv": lambda path, m: pd.DataFrame(m).to_csv(path, index=False),
    "named.tsv": lambda path, m: pd.DataFrame(m, list("uvwxyz"), list("uvwxyz")).to_csv(path, sep="\t"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_matrices(name, tmp_path, least):
    path, upper = tmp_path / name.replace("<", "little").replace(">", "big"), np.triu(Q, 1)
    for matrix in (Q, Q + Q.T, Q - Q.T):
        WRITERS[name](path, matrix)
        result = pc.read(path, kind="model").solve()
        assert result.objective == least(matrix) == result.x @ matrix @ result.x
    WRITERS[name](path, upper + upper.T)
    assert pc.cut(path).objective == (upper.sum() - least(upper, (-1, 1))) / 2


@pytest.mark.parametrize("names", [range(6), ["é", "a&b", "<c>", "d", "e", "f"], [(0, i) for i in range(6)]])
@pytest.mark.parametrize("kind", ["graphml", "gml", "pajek", "multiline_adjlist", "adjlist", "edgelist"])
def test_graphs(kind, names, tmp_path):
    graph = nx.relabel_nodes(nx.from_numpy_array(np.triu(Q, 1) / 2), dict(enumerate(names)))
    getattr(nx, f"write_{kind}")(nx.relabel_nodes(graph, str), tmp_path / "graph")
    result = pc.cut(tmp_path / "graph")
    assert result.objective == pc.cut(graph, weight=None if kind == "adjlist" else "weight").objective
    assert result.assignment.keys() == {str(name) for name in names if graph.degree[name] or kind != "edgelist"}


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("labels", [range(5), ["a", 3, ("t", 1), "b", 0]])
def test_dimods_models(vartype, labels, tmp_path):
    bqm = dimod.generators.gnp_random_bqm(list(labels), 0.7, vartype, random_state=3)
    bqm.offset, path = 1.5, tmp_path / "model"
    saved = [bqm, dimod.Float32BQM(bqm), dimod.QM.from_bqm(bqm), dimod.CQM.from_bqm(bqm)]
    for contents in [json.dumps(bqm.to_serializable()).encode(), bqm.to_file(version=1).read(), *[it.to_file().read() for it in saved]]:
        path.write_bytes(contents)
        result = pc.solve(path)
        assert result.objective == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)
        assert result.objective == pytest.approx(bqm.energy({label: result[str(label)] for label in labels}))


def test_a_discrete_model(tmp_path):
    dqm = dimod.DQM()
    dqm.set_linear(dqm.add_variable(2, "a"), [1, 2])
    dqm.set_quadratic("a", dqm.add_variable(3, "b"), {(1, 2): -4})
    dqm.offset = 3
    (tmp_path / "model").write_bytes(dqm.to_file(compress=True).read())
    result = pc.solve(tmp_path / "model")
    assert (result.objective, result.assignment) == (1, {"a": 1, "b": 2})


def test_a_zip_bomb_is_refused(tmp_path):
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(3):
            archive.writestr(f"{number}.npy", bytes(30 << 20))
    (tmp_path / "bomb.npz").write_bytes(bomb.getvalue())
    with pytest.raises(ValueError, match="expands past its limit"):
        pc.solve(tmp_path / "bomb.npz")
