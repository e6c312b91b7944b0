"""The designers at equal budget on the full TSP grammar, judged on TSPLIB instances."""

import statistics
import tempfile
from collections import defaultdict

from common import arguments, verdict

import heursmith
from heursmith.generator.methods import METHODS
from heursmith.generator.racing import RacingDesigner
from heursmith.generator.sampling import grow_tree
from heursmith.generator.variation import TreeBreeder, subtrees
from heursmith.grammars.grammar import Derivation

TEST = ["lin318", "pcb442", "att532", "rat575", "gr666", "rat783", "pr1002", "u1060"]


class StructuredBreeder(TreeBreeder):
    """Dynamic structured GE (Lourenco et al. 2018): a genome is a list of choices for each rule."""

    def genes(self, tree):
        genes = defaultdict(list)
        for _, node in subtrees(tree):
            genes[node.rule].append(node)
        return genes

    def expand(self, rule, room, genes):
        choice = genes[rule].pop(0).choice if genes[rule] else None
        if choice is None or (not rule.numbers and rule.productions[choice].depth > room):
            choice = grow_tree(rule, room, self.rng).choice
        used = [] if rule.numbers else rule.productions[choice].rules
        return Derivation(rule, choice, tuple(self.expand(part, room - 1, genes) for part in used))

    def cross(self, mother, father):
        genes = self.genes(mother)
        genes.update(item for item in self.genes(father).items() if self.rng.random() < 0.5)
        return self.expand(mother.rule, self.max_depth, genes)

    def mutate(self, tree):
        genes = self.genes(tree)
        places = [(r, i) for r, nodes in genes.items() for i in range(len(nodes)) if r.choices > 1]
        rule, index = self.rng.choice(places)
        node = genes[rule][index]
        anew = node._replace(choice=self.rng.randrange(rule.choices))
        genes[rule][index] = self.nudged(node) if rule.numbers else anew
        return self.expand(tree.rule, self.max_depth, genes)


class StructuredRacing(RacingDesigner):
    def breeder(self):
        return StructuredBreeder(self.rng, self.max_depth)


def main():
    METHODS["structured"] = StructuredRacing
    options = arguments(__doc__, methods=list(METHODS), seeds=5, runs=2000, work=0.02, workers=2)
    files = [options.data / "tsp" / f"{name}.tsp" for name in TEST]
    means = {}
    for method in options.methods:
        gaps = []
        for seed in range(options.seeds):
            shared = {"work": options.work, "workers": options.workers}
            with tempfile.TemporaryDirectory() as folder:
                study = heursmith.design(
                    "tsp",
                    method=method,
                    seed=seed,
                    runs=options.runs,
                    test=[],
                    out=folder,
                    **shared,
                )
            gaps.append(
                heursmith.compare("tsp", files, [study.design], **shared).summary.mean_gap[0]
            )
        means[method] = statistics.fmean(gaps)
        print(f"{method:10} mean test gap {means[method]:.3f}%:", *(f"{gap:.3f}" for gap in gaps))
    for rival in sorted(means.keys() - {"racing"} if "racing" in means else ()):
        verdict(f"racing is below {rival}", means["racing"] < means[rival])


if __name__ == "__main__":
    main()
