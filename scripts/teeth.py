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
    tests: str = ""
    is_asserted: bool = False


LIMBS = "kernels/src/certified/limbs/"
IEEE = "kernels/src/backends/ieee.rs"
BALL = "kernels/src/certified/ball/arithmetic.rs"
FUNCTIONS = "kernels/src/program/functions/table.rs"
REAL = "reference/src/real/"
SEPARATION = REAL + "separation.rs"
ERRORS = "kernels/src/sufficient/errors.rs"
PAIRS = "kernels/src/numbers/double_double.rs"
ELEMENTARY = "kernels/src/numbers/elementary.rs"
PROVE = "kernels/src/linear/prove/"
YARDSTICK = "kernels/src/yardstick.rs"
PROOF = "kernels/src/proof/"
INVERSE = "kernels/src/jumps/inverse.rs"
TRANSLATE = "harness/src/fix/translate/"
COUNTS = "kernels/src/distribution/counts/"

MUTATIONS = [
    Mutation("sum dropped", LIMBS + "sum.rs", "0.. => bound << above_unit,", "0.. => 0,"),
    Mutation("sum dropped below", LIMBS + "sum.rs", "bound.unbounded_shr(above_unit.unsigned_abs()) + 1,", "0,"),
    Mutation("sum upper half", LIMBS + "sum.rs", "u128::from(above_unit < 0)", "0"),
    Mutation("sum first factor", LIMBS + "sum.rs", "is_inexact(x).then(", "false.then("),
    Mutation("sum second factor", LIMBS + "sum.rs", "is_inexact(y).then(", "false.then("),
    Mutation("sum raise", LIMBS + "sum.rs", "self.constant += raise;", ""),
    Mutation("sum lowered", LIMBS + "sum.rs", "-lowest.min(Integer::ZERO)", "-lowest"),
    Mutation("limb constant", LIMBS + "number.rs", "interval(-cut, 0, -shift)", "interval(0, 0, -shift)"),
    Mutation(
        "limb margin", LIMBS + "floor.rs", "bits: encoding.encode(digit)", "bits: encoding.encode(digit / 64 - 1)"
    ),
    Mutation(
        "limb denominator",
        LIMBS + "floor.rs",
        "ties.denominator.significant_bits().cast_signed() + SPARE_BITS",
        "SPARE_BITS",
    ),
    Mutation("list range", LIMBS + "listed.rs", "furthest <= self.span", "furthest / 4096 <= self.span"),
    Mutation("list carry", LIMBS + "listed.rs", " + (sum >> width));", ");"),
    Mutation("word bound", LIMBS + "words.rs", "plan.result_bits >= 8", "plan.result_bits > 8"),
    Mutation("type midpoint", IEEE, "Ordering::Greater if is_midpoint", "Ordering::Greater if false"),
    Mutation("type overflow", IEEE, "exponent > exponents.overflow()", "exponent > exponents.overflow() + 1"),
    Mutation("limb zero", LIMBS + "number.rs", "encoding.encode(digit) })", "encoding.encode(digit + 1) })"),
    Mutation("limb doubles", LIMBS + "encoding.rs", "1 << (51 + width)", "1 << (55 + width)"),
    Mutation("limb integers", LIMBS + "encoding.rs", "load.low < 1 << 63", "load.low < 1 << 70"),
    Mutation("limb sign", LIMBS + "columns.rs", "high.max(-low * 2)", "high.max(-low / 4)"),
    Mutation("ramp raise", LIMBS + "ramps.rs", "intercept + &self.slack", "intercept"),
    Mutation(
        "ramp excess",
        LIMBS + "ramps.rs",
        "interval(-1, self.slack.clone() * 2,",
        "interval(-1, self.slack.clone() / 8,",
    ),
    Mutation("series rest", LIMBS + "functions.rs", "(smallness * count - 1)", "(smallness * count + 40)"),
    Mutation("seed root", LIMBS + "functions.rs", "- spread - 2).min(46)", "+ 12)"),
    Mutation("seed log", LIMBS + "functions.rs", "- 7).min(42)", "+ 8)"),
    Mutation(
        "limb domain",
        LIMBS + "planner.rs",
        "function.range(&form_range(form, &ranges))?",
        "function.range(&form_range(form, &ranges)).unwrap_or(interval(0, 1, 0))",
    ),
    Mutation("rough limb", LIMBS + "planner.rs", "error: error.add(&lower_limbs, INTERVAL_BITS)", "error"),
    Mutation("rough cell", LIMBS + "sinks.rs", "count as f64 * plan.error", "0.0"),
    Mutation("rough margin", LIMBS + "sinks.rs", "plan.error + margin", "plan.error + 0.0 * margin"),
    Mutation("rough ball", BALL, ".abs() - self.radius", ".abs() - 0.0 * self.radius"),
    Mutation("short margin", LIMBS + "short.rs", "2.0 * self.excess", "0.25 * self.excess"),
    Mutation("ball zero", BALL, "out.denominator * SLACK < 1.0", "out.denominator * SLACK < 1024.0"),
    Mutation("ball square", BALL, "gap * x.denominator * SLACK < 1.0", "gap * SLACK < 1024.0"),
    Mutation("places", "kernels/src/generic/operations.rs", "0.25f64.copysign", "0.0f64.copysign"),
    Mutation(
        "estimate exactness",
        "kernels/src/numbers/estimates.rs",
        "EXACT_BELOW: f64 = power_of_two(100)",
        "EXACT_BELOW: f64 = power_of_two(130)",
    ),
    Mutation(
        "estimate rounding", "kernels/src/numbers/estimates.rs", "if looks_exact &&", "if false && looks_exact &&"
    ),
    Mutation("yardstick error", YARDSTICK, "power_of_two(2 - ACCURACY_BITS)", "power_of_two(-100 - ACCURACY_BITS)"),
    Mutation("yardstick slack", YARDSTICK, "u32::from(is_floored))", "0u32)"),
    Mutation("yardstick threshold", YARDSTICK, "MARGIN: f64 = power_of_two(-40)", "MARGIN: f64 = 0.0"),
    Mutation("pair sum", PAIRS, "lows.low + partial.low", "partial.low"),
    Mutation("pair product", PAIRS, "other.low, tail)", "other.low, 0.0 * tail)"),
    Mutation("pair quotient", PAIRS, "(-quotient).mul_add(other.low, rest)", "rest"),
    Mutation("pair root", PAIRS, "root, self.high) + self.low", "root, self.high)"),
    Mutation("exp degree", ELEMENTARY, "EXP_DEGREE: u32 = 13", "EXP_DEGREE: u32 = 10"),
    Mutation("exp degree in pairs", ELEMENTARY, "EXP_DEGREE: u32 = 22", "EXP_DEGREE: u32 = 18"),
    Mutation("log terms", ELEMENTARY, "ATANH_TERMS: u32 = 10", "ATANH_TERMS: u32 = 8"),
    Mutation("log terms in pairs", ELEMENTARY, "ATANH_TERMS: u32 = 20", "ATANH_TERMS: u32 = 17"),
    Mutation("sine terms", ELEMENTARY, "SINE_TERMS: u32 = 11", "SINE_TERMS: u32 = 9"),
    Mutation("sine terms in pairs", ELEMENTARY, "SINE_TERMS: u32 = 17", "SINE_TERMS: u32 = 15"),
    Mutation(
        "prove grid",
        PROVE + "chain.rs",
        "(radix.exponent(exact) - digits).max(",
        "(radix.exponent(exact) - digits - 1).max(",
        "linear::",
    ),
    Mutation("prove tie", PROVE + "staircase.rs", "least.numer().is_odd())", "false)", "linear::"),
    Mutation("prove step", PROVE + "staircase.rs", "Integer::from(end - 1)", "Integer::from(end - 2)", "linear::"),
    Mutation(
        "prove overflow",
        PROVE + "chain.rs",
        "TWO.exponent(x) < bits ||",
        "TWO.exponent(x) <= bits ||",
        "linear::",
    ),
    Mutation("short error", LIMBS + "short.rs", "power_of_two(51 - g)", "power_of_two(55 - g)"),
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
    Mutation("ball sine rounding", FUNCTIONS, "2.0 * x.abs() + 20.0 + value", "0.0 * (x + value)"),
    Mutation("ball comparison", BALL, "radius * SLACK < estimate.abs()", "0.0 * radius < estimate.abs()"),
    Mutation("fraction words", "kernels/src/certified/fractions.rs", "power_of_two(53)", "power_of_two(54)"),
    Mutation("ball tie", BALL, "x.radius) * x.denominator * SLACK < 1.0", "x.radius) * x.denominator * SLACK < 1024.0"),
    Mutation("separation", SEPARATION, "checked_mul(degree - 1)?", "checked_mul(0 * degree)?", "tie"),
    Mutation(
        "cosine degree", SEPARATION, "totient(2 * u64::from(parts)) / 2", "totient(u64::from(parts)).min(1)", "tie"
    ),
    Mutation(
        "relation proof", REAL + "hidden.rs", "is_near && self.is_proved_zero(&excess)", "is_near", "nearly_holds"
    ),
    Mutation("angle proof", REAL + "circle.rs", "precision)? == 0", "precision) != Some(1.into())", "rational_angle"),
    Mutation(
        "radical basis", REAL + "symbolic/quotient.rs", "if undoes_root(", "if false && undoes_root(", "undoes_a_root"
    ),
    Mutation(
        "nonzero slope", REAL + "transcendence.rs", "is_ok_and(|sign| sign.is_ne())", "is_ok()", "constant_function"
    ),
    Mutation(
        "identity enclosure", "kernels/src/identity/enclose.rs", "size_bits + 64)", "0 * size_bits + 2)", "identity::"
    ),
    Mutation("weyl error", COUNTS + "weyl.rs", "theta / (2.0 * steps)", "theta / (8.0 * steps)", "dist::"),
    Mutation("sufficient float", ERRORS, "+ most) >> bits", "+ most) >> (bits + 2)", "sufficient::"),
    Mutation(
        "sufficient route", ERRORS, "{ errors[route.result].clone() }", "{ Error::none_if(true) }", "sufficient::"
    ),
    Mutation(
        "sufficient scale",
        ERRORS,
        "other.bound.clone() * &factor.magnitude.most",
        "other.bound.clone()",
        "sufficient::",
    ),
    Mutation(
        "sufficient integer bits",
        "kernels/src/sufficient/analysis.rs",
        "allowed_error(size, Round::Up)",
        "Float::new(BOUND_BITS)",
        "sufficient::",
    ),
    Mutation("sufficient fixed", ERRORS, "number(1) >> bits;", "number(1) >> (bits + 3);", "sufficient::"),
    Mutation(
        "sufficient underflow",
        ERRORS,
        "if is_vanishing(&bound) {",
        "if is_vanishing(&bound) && false {",
        "sufficient::",
    ),
    Mutation("ball least radius", BALL, "TINY_BITS: i64 = 600", "TINY_BITS: i64 = 800", is_asserted=True),
    Mutation(
        "limb width",
        LIMBS + "encoding.rs",
        "MOST_DOUBLE_WIDTH: u32 = 50",
        "MOST_DOUBLE_WIDTH: u32 = 51",
        is_asserted=True,
    ),
    Mutation("limb tally", LIMBS + "sinks.rs", "TERMS: usize = 1 << 11", "TERMS: usize = 1 << 12", is_asserted=True),
    Mutation("seed spread", LIMBS + "seed.rs", "MOST_SPREAD: i32 = 26", "MOST_SPREAD: i32 = 30", is_asserted=True),
    Mutation("yardstick scale", YARDSTICK, "BITS: u32 = 290", "BITS: u32 = 400", is_asserted=True),
    Mutation(
        "weyl cells", COUNTS + "grid.rs", "ENOUGH_CELLS: u32 = 1 << 20", "ENOUGH_CELLS: u32 = 1 << 22", is_asserted=True
    ),
    Mutation(
        "library reach", PROOF + "enclosure/library.rs", "2 * i64::from(assumed_error", "0 * i64::from(assumed_error"
    ),
    Mutation("library floats", PROOF + "enclosure/library.rs", "in first + 1..last {", "in last..last {"),
    Mutation("mixed corners", PROOF + "enclosure/step.rs", "if !moving.is_power_of_two() {", "if false {"),
    Mutation("whole steps", PROOF + "cores.rs", "<< digits", "<< (digits + 1)"),
    Mutation("whole roots", PROOF + "cores.rs", "if fits(x, 2) =>", "if fits(x, 0) =>"),
    Mutation("nearest roots", PROOF + "cores.rs", "has_room: fits(x, 4)", "has_room: true"),
    Mutation("nearest quotients", PROOF + "cores.rs", "has_room: fits(x, 1)", "has_room: true"),
    Mutation("short levels", PROOF + "margins.rs", "<= steps;", "<= steps * 0;"),
    Mutation(
        "edge side",
        INVERSE,
        "Unary::Ceil | Unary::Trunc => (2, Side::Earlier)",
        "Unary::Ceil | Unary::Trunc => (2, Side::Later)",
    ),
    Mutation(
        "decimal digits", TRANSLATE + "inputs.rs", "(f32::MANTISSA_DIGITS, 22)", "(f32::MANTISSA_DIGITS, 25)", "fix::"
    ),
    Mutation(
        "weyl steps", COUNTS + "grid.rs", "MOST_STEP_BITS: u32 = 12", "MOST_STEP_BITS: u32 = 13", is_asserted=True
    ),
]


def cargo_test(tests: str, *flags: str) -> bool:
    """Without a name, the tests are all those of the kernels, which are the quickest to build."""
    suites = [word for name in ["suite", "ties", "logarithms", "rationality"] for word in ["--test", name]]
    targets = [*suites, tests] if tests else ["--package", "nestfloor", "--lib", "--test", "filters", "--test", "types"]
    command = ["cargo", "test", "--quiet", "--locked", *targets, *flags]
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
        if not cargo_test(mutation.tests, "--no-run"):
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
