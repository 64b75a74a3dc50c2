#!/usr/bin/env python3
"""Shrinks each error margin in turn, in a copy of the tree, and checks that a test then fails.

A constant that a proof rests on is moved instead, and an assertion must then stop the build.

Arguments pick the mutations whose names contain them.
"""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target" / "teeth"


@dataclass(frozen=True)
class Mutation:
    name: str
    file: str
    old: str
    new: str
    tests: str = "certified::"
    is_asserted: bool = False


LIMBS = "kernels/src/certified/limbs/"
BALL = "kernels/src/certified/ball/arithmetic.rs"
FUNCTIONS = "kernels/src/functions/table.rs"
REAL = "reference/src/real/"
SEPARATION = REAL + "separation.rs"
ERRORS = "kernels/src/sufficient/errors.rs"
CENSUS = "harness/src/dist/census.rs"

MUTATIONS = [
    Mutation("limb margin", LIMBS + "floor.rs", "i64::from(self.width) + 2 -", "i64::from(self.width) - 10 -"),
    Mutation("limb raise", LIMBS + "floor.rs", "if raised {", "if raised && false {"),
    Mutation("limb denominator", LIMBS + "floor.rs", "denominator.significant_bits() + 1)", "1)"),
    Mutation("limb column sums", LIMBS + "plan.rs", "low < 1 << 53 && high < base << 51", "low < 1 << 57 && high < base << 55"),
    Mutation("short margin", LIMBS + "short.rs", "power_of_two(2 - guard_bits)", "power_of_two(-1 - guard_bits)"),
    Mutation("short error", LIMBS + "short.rs", "power_of_two(51 - g)", "power_of_two(55 - g)"),
    Mutation("cell margin", LIMBS + "floor.rs", "4.0 * CELL_RAISE, ..", "0.5 * CELL_RAISE, .."),
    Mutation("cell guard", LIMBS + "floor.rs", ".ilog2() + 22;", ".ilog2() + 2;"),
    Mutation("ball rounding", BALL, "units * self.0.unit()", "units / 8.0 * self.0.unit()"),
    Mutation("ball underflow", BALL, "+ TINY) * SLACK", "+ 0.0 * TINY) * SLACK"),
    Mutation("ball sum", BALL, "carried = x.radius + y.radius;", "carried = (x.radius + y.radius) / 64.0;"),
    Mutation("ball product", BALL, "self.size(x) * y.radius + (self.size(y) + y.radius) * x.radius;", "0.0;"),
    Mutation("ball quotient", BALL, "2.0 * (x.radius / size", "0.0 * (x.radius / size"),
    Mutation("ball root", BALL, "x.radius / self.size(out))", "0.0)"),
    Mutation("ball exp", FUNCTIONS, "2.0 * radius * value", "0.0"),
    Mutation("ball exp rounding", FUNCTIONS, "2.0 * x.abs() + 100.0", "0.0"),
    Mutation("ball log", FUNCTIONS, "2.0 * radius / x", "0.0"),
    Mutation("ball log rounding", FUNCTIONS, "16.0 * value", "0.0 * value"),
    Mutation("ball sine rounding", FUNCTIONS, "2.0 * x.abs() + 20.0 + value", "0.0 * (x + value)", "code::"),
    Mutation("ball comparison", BALL, "radius * SLACK < estimate.abs()", "0.0 * radius < estimate.abs()", "code::"),
    Mutation("fraction words", "kernels/src/certified/fractions.rs", "power_of_two(53)", "power_of_two(54)", "code::"),
    Mutation("ball tie", BALL, "x.denominator * SLACK < 1.0", "x.denominator * SLACK < 1024.0"),
    Mutation("separation", SEPARATION, "checked_mul(degree - 1)?", "checked_mul(0 * degree)?", "tie"),
    Mutation("cosine degree", SEPARATION, "totient(2 * u64::from(parts)) / 2", "totient(u64::from(parts)).min(1)", "tie"),
    Mutation("relation proof", REAL + "hidden.rs", "is_near && self.is_proved_zero(&excess)", "is_near", "nearly_holds"),
    Mutation("angle proof", REAL + "circle.rs", "precision)? == 0", "precision) != Some(1.into())", "rational_angle"),
    Mutation("radical basis", REAL + "symbolic/quotient.rs", "if undoes_root(", "if false && undoes_root(", "undoes_a_root"),
    Mutation("nonzero slope", REAL + "transcendence.rs", "is_ok_and(|sign| sign.is_ne())", "is_ok()", "constant_function"),
    Mutation("identity enclosure", "kernels/src/identity/enclose.rs", "size_bits + 64)", "0 * size_bits + 2)", "identity::"),
    Mutation("weyl error", "harness/src/dist/weyl.rs", "theta / (2.0 * steps)", "theta / (8.0 * steps)", "dist::"),
    Mutation("sufficient float", ERRORS, "+ most) >> bits", "+ most) >> (bits + 2)", "sufficient::"),
    Mutation("sufficient route", ERRORS, "{ errors[route.result].clone() }", "{ Error::none_if(true) }", "sufficient::"),
    Mutation("sufficient scale", ERRORS, "other.bound.clone() * &factor.magnitude.most", "other.bound.clone()", "sufficient::"),
    Mutation("sufficient fixed", ERRORS, "number(1) >> bits;", "number(1) >> (bits + 3);", "sufficient::"),
    Mutation("sufficient underflow", ERRORS, "if is_vanishing(&bound) {", "if is_vanishing(&bound) && false {", "sufficient::"),
    Mutation("ball least radius", BALL, "TINY_BITS: i64 = 600", "TINY_BITS: i64 = 800", is_asserted=True),
    Mutation("limb guard bits", LIMBS + "floor.rs", "GUARD_BITS: u32 = 860", "GUARD_BITS: u32 = 1000", is_asserted=True),
    Mutation("limb width", LIMBS + "plan.rs", "MOST_WIDTH: u32 = 50", "MOST_WIDTH: u32 = 51", is_asserted=True),
    Mutation("limb pass", LIMBS + "machine.rs", "= 24 << 10;", "= 96 << 10;", is_asserted=True),
    Mutation("weyl cells", CENSUS, "ENOUGH_CELLS: u32 = 1 << 20", "ENOUGH_CELLS: u32 = 1 << 22", is_asserted=True),
    Mutation("weyl steps", CENSUS, "MOST_STEP_BITS: u32 = 12", "MOST_STEP_BITS: u32 = 13", is_asserted=True),
]


def cargo_test(*arguments: str) -> bool:
    targets = [word for name in ["filters", "suite", "ties", "logarithms", "rationality"] for word in ["--test", name]]
    command = ["cargo", "test", "--quiet", "--locked", *targets, *arguments]
    return subprocess.run(command, cwd=COPY, capture_output=True, check=False).returncode == 0


def fails_an_assertion() -> bool:
    build = subprocess.run(["cargo", "check", "--locked"], cwd=COPY, capture_output=True, text=True, check=False)
    return "assertion failed" in build.stderr


def survives(mutation: Mutation) -> bool:
    path = COPY / mutation.file
    original = path.read_text()
    if original.count(mutation.old) != 1:
        sys.exit(f"{mutation.name}: `{mutation.old}` does not stand once in {mutation.file}")
    path.write_text(original.replace(mutation.old, mutation.new))
    try:
        if mutation.is_asserted:
            return not fails_an_assertion()
        if not cargo_test("--no-run"):
            sys.exit(f"{mutation.name}: the mutant does not compile")
        return cargo_test(mutation.tests)
    finally:
        path.write_text(original)


def main() -> None:
    ignored = shutil.ignore_patterns("target", ".git", "corpus")
    shutil.copytree(ROOT, COPY, ignore=ignored, dirs_exist_ok=True, copy_function=shutil.copy)
    chosen = [m for m in MUTATIONS if not sys.argv[1:] or any(word in m.name for word in sys.argv[1:])]
    if not all(cargo_test(tests) for tests in {mutation.tests for mutation in chosen}):
        sys.exit("the tests fail before any mutation")
    survivors: list[str] = []
    for mutation in chosen:
        survived = survives(mutation)
        print(f"{mutation.name}: {'SURVIVED' if survived else 'caught'}", flush=True)
        survivors += [mutation.name] * survived
    sys.exit(f"no test notices: {', '.join(survivors)}" if survivors else 0)


if __name__ == "__main__":
    main()
