"""The designers at equal budget on the full TSP grammar, judged on TSPLIB instances."""

import statistics
import tempfile

from common import arguments, verdict

import heursmith

TEST = ["lin318", "pcb442", "att532", "rat575", "gr666", "rat783", "pr1002", "u1060"]


def main():
    options = arguments(
        __doc__, methods=["racing", "classic", "random"], seeds=5, runs=2000, work=0.02, workers=2
    )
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
                    initial=[],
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
