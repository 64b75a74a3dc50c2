//! Code and named inputs, through the library.

use nestfloor::backends::{BackendName, I32F32, I64F64, Mpfr, Written};
use nestfloor::reference::{Input, Inputs};
use nestfloor::{
    AnyBackend, Block, CertifiedKernel, InstructionSet, Kernel, Program, Real, Settings, Unable,
    linear, sufficient,
};
use nestfloor_harness::inputs::{self, Family};
use nestfloor_harness::read::{self, Language, ReadError};
use nestfloor_harness::{Silent, compare, snippets};
use proptest::prelude::*;
use rug::Rational;

use crate::support::seeded;

/// The settings for inputs such as `n=1..5 x=0.29`.
fn settings(bindings: &str) -> Settings {
    let input = |binding: &str| {
        binding.split_once('=').map(|(name, values)| Input::new(name, values.parse().unwrap()))
    };
    let mut settings = Settings::default();
    settings.inputs = Some(Inputs::new(bindings.split_whitespace().filter_map(input).collect()));
    settings
}

fn read(from: &str, text: &str, bindings: &str) -> Result<Program, ReadError> {
    read::text(text, from.parse().ok(), settings(bindings)).map(|reading| reading.program)
}

fn program(from: &str, text: &str, bindings: &str) -> Program {
    read(from, text, bindings).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn everything(program: &Program) -> Block {
    let range = program.inputs().unwrap().range();
    Block::new(range.first(), range.count().to_usize().unwrap())
}

fn rational(term: Result<Real, Unable>) -> Result<Option<Rational>, Unable> {
    term.map(|term| term.as_rational().cloned())
}

fn score(program: &Program, backend: &dyn AnyBackend) -> Option<compare::Score> {
    let mut options = compare::Options::default();
    options.sufficient_precision = false;
    let result =
        compare::run(program, program.inputs().unwrap().range(), &[backend], &options, &Silent);
    result.ok()?.scores().last().cloned()
}

const GRIDS: [&str; 4] = [
    "n=-3..4 x=-1.5..1.5:0.35",
    "x=0.29 n=2^31-9..2^31+9",
    "n=2^53-2..2^53+2 x=f32:0.5..0.5000002",
    "x=0..3:1/3 n=-40..2^62:2^60",
];

fn random_program(seed: u64) -> Option<Program> {
    let (mut inputs, language) =
        (inputs::Inputs::from_seed(seed), Language::ALL[seed as usize % Language::ALL.len()]);
    let text = snippets::function(&mut inputs, language, 1 + (seed as u32 >> 2) % 2);
    let mut settings = settings(GRIDS[inputs.below(4) as usize]);
    settings.fma = inputs.below(3) == 0;
    read::code(&text, language, settings).ok()
}

/// The filters give the reference's terms, and none where it has none.
fn assert_certified(program: &Program, block: &Block) {
    for set in InstructionSet::available() {
        let mut kernel = CertifiedKernel::new(&program.clone().with_instruction_set(set));
        kernel.run(block);
        for (index, n) in
            block.range().iter().enumerate().filter(|_| program.denominator().is_some())
        {
            let want = program.reference().at(&n).map_err(|error| error.fault().into());
            let is_open = matches!(want, Err(Unable::Exact(nestfloor::Fault::Undecided { .. })));
            assert!(
                is_open || rational(kernel.term(index)) == rational(want),
                "{program:?} at {n} on {}",
                set.name()
            );
        }
    }
}

fn assert_kernels_follow_primitives(program: &Program, block: &Block) {
    for name in BackendName::ALL
        .iter()
        .chain(&[BackendName::Written])
        .filter(|&&name| name != BackendName::Certified)
    {
        let term = |n| rational(name.backend().trace(program, &n).pop().unwrap().unwrap());
        let want: Vec<_> = block.range().iter().map(term).collect();
        for set in [InstructionSet::portable(), InstructionSet::best()] {
            let (mut kernel, mut small) =
                (name.backend().new_kernel(&program.clone().with_instruction_set(set)), Vec::new());
            kernel.run(block);
            kernel.small_terms(&mut small);
            for (index, want) in want.iter().enumerate() {
                assert_eq!(
                    rational(kernel.term(index)),
                    *want,
                    "{name}, term {index} of {:?}: {:?}",
                    program,
                    program.code().map(|code| code.text())
                );
                assert!(
                    small[index].is_none_or(|small| *want == Ok(Some(small.into()))),
                    "{name}: {program:?}"
                );
            }
        }
    }
}

fn assert_enough(program: &Program) {
    let (range, tolerance) =
        (program.inputs().unwrap().range(), compare::Options::default().tolerance);
    let Ok(needs) = sufficient::precision(program, range, &tolerance, |_| {}) else { return };
    let is_exact =
        |backend: &dyn AnyBackend| score(program, backend).is_none_or(|score| score.is_exact());
    let text = program.code().map(|code| code.text());
    for bits in needs.mpfr_bits.iter().flat_map(|&bits| bits..bits + 3) {
        assert!(is_exact(&Mpfr::new(bits).unwrap()), "{program:?} at {bits} bits: {text:?}");
    }
    for (bits, backend) in [(32, &I32F32 as &dyn AnyBackend), (64, &I64F64)] {
        let fits =
            needs.fixed_bits.as_ref().is_ok_and(|need| need.integer.max(need.fraction) <= bits);
        assert!(!fits || is_exact(backend), "{program:?} in {bits} bits: {text:?}");
    }
}

fn random_formula(seed: u64) -> Option<Program> {
    let mut inputs = inputs::Inputs::from_seed(seed);
    let formula = inputs.formula(Family::Everything, 2);
    let bindings =
        ["n=-20..20", "n=10^7..10^7+40", "n=-2..2:0.125", "n=0.01..3:0.07", "n=f32:1..1.000004"]
            [inputs.below(5) as usize];
    Program::compile(&formula, settings(bindings)).ok()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn kernels_give_what_the_steps_do(seed: u64) {
        for program in random_program(seed).into_iter().chain(random_formula(seed)) {
            assert_kernels_follow_primitives(&program, &everything(&program));
        }
    }

    #[test]
    fn certified_gives_what_was_meant(seed: u64) {
        for program in random_program(seed).into_iter().chain(random_formula(seed)) {
            assert_certified(&program, &everything(&program));
        }
    }

    #[test]
    fn what_is_proved_enough_is_enough(seed: u64) {
        random_program(seed).iter().chain(&random_formula(seed)).for_each(assert_enough);
    }
}

#[test]
fn ties_in_quotients_never_reach_the_reference() {
    for (text, bindings) in [
        ("int(i * (w / h))", "i=-50..50 w=1..30 h=90..100"),
        ("round(x * 100) // (k + 1)", "k=0..9 x=-5..5:0.005"),
        ("int(a * 10**k / b)", "a=2^60..2^60+99 b=1..9 k=0..9"),
    ] {
        let program = program("python", text, bindings);
        let mut kernel = CertifiedKernel::new(&program);
        kernel.run(&everything(&program));
        assert_eq!(kernel.counts().reference, 0, "{text}");
    }
}

#[test]
fn prove_counts_what_a_scan_does() {
    let mut proved = 0;
    for (from, text, bindings) in [
        ("python", "int(x * 100)", "x=-20..20:0.01"),
        ("python", "round(x * 100)", "x=-5..5:0.005"),
        ("python", "round(x * math.pi + 0.5)", "x=-500..500"),
        ("python", "-math.ceil(n * 29 / 100 - 0.3)", "n=-2000..2000"),
        ("python", "n // 0.1", "n=-500..500"),
        ("python", "round(n * rate)", "rate=0.35 n=2^24-999..2^24+999"),
        ("js", "Math.round(x * 10)", "x=-9..9:0.05"),
        ("js", "~~(n * 1.1)", "n=1952257000..1952259000"),
        ("js", "(n * 3) >> 2", "n=715827000..715829000"),
        ("js", "-(x / 0.07 >>> 0)", "x=-3..30:0.07"),
        ("c", "lround(x * 10.0)", "x=-9..9:0.05"),
        ("c", "unsigned f(unsigned n) { return (n * 52429u) >> 19; }", "n=80000..170000:7"),
        ("c", "int f(int n) { return (n * 29 + 3) / -100; }", "n=74050000..74053000"),
        ("c", "int f(float x) { return (int)(x * 255.0f + 0.5f); }", "x=f32:0.4999..0.5042"),
        ("c", "int f(float x) { return x * 1e38f * 1e6; }", "x=f32:-3e-42..3e-42"),
        ("c", "(float)(short)(n * 0.29f)", "n=112000..114000"),
        ("rust", "fn f(x: f64) -> u8 { (x * 100.0) as u8 }", "x=-1..3:0.01"),
        (
            "rust",
            "fn f(n: i64) -> i64 { (n as f32 / 365.25).floor() as i64 }",
            "n=16776000..16780000",
        ),
        ("", "trunc(0.57*100*x/57)", "x=-300..300:0.5"),
        ("", "roundeven(n*0.1)", "n=-3000..3000"),
        ("", "roundaway(n/(0.1+0.2)*0.15)", "n=-300..300"),
    ] {
        let program = program(from, text, bindings);
        for name in [
            "written",
            "f32",
            "f64",
            "mpfr:11",
            "i32f32",
            "i64f64",
            "f16",
            "decimal:5",
            "fixed:30.9",
        ]
        .map(|name| name.parse::<BackendName>().unwrap())
        {
            let proof = match linear::prove(&program, program.inputs().unwrap().range(), name) {
                Err(linear::LinearError::Unsupported(_))
                    if name != BackendName::Written || from.is_empty() =>
                {
                    continue;
                }
                proof => proof.unwrap_or_else(|error| panic!("{text} in {name}: {error}")),
            };
            let scan = score(&program, name.backend()).unwrap();
            let firsts =
                (scan.first_wrong.map(|first| first.n), scan.first_unable.map(|first| first.n));
            assert_eq!(
                (proof.wrong.to_u64(), proof.unable.to_u64()),
                (Some(scan.wrong), Some(scan.unable)),
                "{text} in {name}"
            );
            assert_eq!((proof.first_wrong, proof.first_unable), firsts, "{text} in {name}");
            proved += 1;
        }
    }
    assert!(proved > 100, "{proved}");
    // What stands before the minus sign is 0 only by a rounding error.
    let program = program("python", "int(0.57*100) - 56 - n // 4", "n=0..99");
    let proof = linear::prove(&program, program.inputs().unwrap().range(), BackendName::Written);
    assert!(matches!(proof, Err(linear::LinearError::Unsupported(_))));
}

/// What the code means, and what it gives as written.
fn term(from: &str, text: &str, bindings: &str) -> [String; 2] {
    let program = program(from, text, bindings);
    let n = program.inputs().unwrap().range().first();
    let shown = |term: Real| term.to_float(53, program.precision()).unwrap().to_f64().to_string();
    [
        shown(program.reference().at(n).unwrap()),
        program.evaluate(&Written::NEW, n).map_or_else(|unable| unable.to_string(), shown),
    ]
}

#[test]
fn each_rule_has_its_meaning_and_its_machine() {
    for (from, text, bindings, want) in [
        (
            "python",
            "from math import floor as f\nimport numpy\nSCALE = 100\ncents = f(x * SCALE)",
            "x=0.29",
            ["29", "28"],
        ),
        (
            "python",
            "    def cents(self, x, scale=100):\n        return int(x * scale * self.rate)",
            "x=0.29 self.rate=1",
            ["29", "28"],
        ),
        ("python", "-7 // 2 + round(2.5) + 2 ** n", "n=-1", ["-1.5", "-1.5"]),
        ("python", "round(x, 2)", "x=2.675", ["2.68", "2.67"]),
        ("python", "int(n == float(n))", "n=2^53+1", ["1", "0"]),
        ("python", "max(n, 0.5) % 2", "n=2^53+1", ["1", "1"]),
        ("python", "def f(x):\n    unused = 1 / x\n    return 5", "x=0", ["5", "an exception"]),
        ("python", "w / h if h else -1", "w=1 h=0", ["-1", "-1"]),
        ("python", "int(10.0 ** n / 10.0 ** (n - 1))", "n=309", ["10", "an exception"]),
        ("python", "np.uint8(200) + np.uint8(n)", "n=100", ["300", "44"]),
        ("js", "n | 0", "n=2^31", ["2147483648", "-2147483648"]),
        ("js", "Math.round(x) + -7 % 2", "x=-2.5", ["-3", "-3"]),
        ("js", "+x.toFixed(2)", "x=1.005", ["1.01", "1"]),
        ("js", "1 << n", "n=33", ["8589934592", "2"]),
        ("c", "a * b", "a=2^32 b=2^31", ["9223372036854776000", "undefined behaviour"]),
        ("c", "(a) - b * (labs(a)) + 1", "a=-2 b=3", ["-7", "-7"]),
        ("c", "-1 < 1u", "", ["1", "0"]),
        ("c", "int cents = x * 100; // truncates", "x=0.29", ["29", "28"]),
        (
            "c",
            "#include <math.h>\nint f(int n) { assert(n > 0); return -7 / n; }",
            "n=-2",
            ["3", "a failed assertion"],
        ),
        ("rust", "(x * 100.0) as u8", "x=3.0", ["300", "255"]),
        ("rust", "|n: u8| n * 2", "n=200", ["400", "a panic"]),
        (
            "rust",
            "fn f(x: f32) -> u32 { let scale = 0.1; (x / scale) as u32 }",
            "x=0.9",
            ["9", "9"],
        ),
        (
            "rust",
            "use std::f64::consts::PI;\nconst N: i32 = 3;\n(PI * f64::from(N)).round() as i8 - -128",
            "",
            ["137", "a panic"],
        ),
    ] {
        assert_eq!(term(from, text, bindings), want, "{text}");
    }
}

#[test]
fn other_backends_take_the_place_of_floats_alone() {
    let program = program(
        "c",
        "unsigned f(unsigned n, float x) { return n * 4000000000u + (unsigned)(x * 100); }",
        "n=1..2 x=0.53",
    );
    let wrong = ["written", "f64", "rational", "certified"]
        .map(|name| score(&program, name.parse::<BackendName>().unwrap().backend()).unwrap().wrong);
    assert_eq!(wrong, [2, 1, 1, 0]);
}

#[test]
fn what_is_out_of_scope_is_refused_with_its_place_and_its_mend() {
    let deep = "-".repeat(300) + "n";
    let doubling = format!("def f(n):\n{}    return n", "    n = n * n + n\n".repeat(40));
    let branching =
        format!("def f(n):\n{}    return n", "    if n:\n        if n > 1: return 1\n".repeat(40));
    for (from, text, start, words) in [
        (
            "python",
            "def f(n):\n    for i in range(n):\n        pass",
            "line 2, column 5",
            "paste its body",
        ),
        ("python", "int(prices[n] * 100)", "line 1, column 5", "a plain name"),
        ("python", "1 + math.gamma(n)", "line 1, column 5", "`math.gamma` with 1 argument"),
        ("python", "2.0 ^ n", "line 1, column 1", "`**` for a power"),
        ("python", "def f(n):\n    if n: return 1", "line 1, column 1", "`return` on every path"),
        (
            "python",
            "def f(n):\n    if n: y = 1\n    return y",
            "line 3, column 12",
            "assign it on every path",
        ),
        ("python", "def f(n): return n\ndef g(n): return n", "line 2, column 1", "paste one"),
        ("python", "int(n * 100", "line 1, column", "not valid Python"),
        ("python", "n * 2j", "line 1, column 5", "a plain real number"),
        ("python", "é = 1; n + math.inf", "line 1, column 12", "a finite number"),
        ("python", &deep, "line 1, column 200", "200 levels"),
        ("python", &doubling, "line 1, column 1", "64 KiB"),
        ("python", &branching, "line", "20000 operations"),
        ("js", "parseInt(n / 2)", "line 1, column 1", "`Math.trunc`"),
        ("js", "n.toFixed(2)", "line 1, column 1", "`Number(…)`"),
        ("js", "const y = 1; y = n", "line 1, column 14", "`let`"),
        ("js", "Math.random() * n", "line 1, column 1", "a name in its place"),
        ("python", "q, r = divmod(n, 60)", "line 1, column 1", "`//` and `%`"),
        ("js", "n / 2n", "line 1, column 5", "BigInt"),
        ("c", "int f(int *n) { return *n; }", "line 1, column 11", "one plain name"),
        ("c", "(long double)n", "line 1, column 1", "write `float`, `double`"),
        ("c", "#define K 3\nint f(int n) { return n; }", "line 1, column 1", "const double"),
        ("c", "int f(unsigned char n) { return n; }", "line 1, column 33", "from 0 to 255"),
        ("rust", "fn f(n: i64) -> f64 { n as f32 }", "line 1, column 17", "`as f64`"),
        ("rust", "n as f64 * 2", "line 1, column 12", "`2.0`"),
        ("rust", "match n { _ => 1 }", "line 1, column 1", "`if` and `else`"),
    ] {
        let error = read(from, text, "n=1..300").unwrap_err().to_string();
        assert!(error.starts_with(start) && error.contains(words), "{text}: {error}");
    }
}

#[test]
fn the_language_is_decided_from_the_whole_text() {
    for (text, bindings, language) in [
        ("math.floor(n**2//3)", "n=1", None),
        ("floor(price*100)", "price=0.29", None),
        ("int(price * 100)", "price=0.29", Some("python")),
        ("math.floor(price * 100)", "price=0.29", Some("python")),
        ("Math.floor(t * fps)", "t=0.5 fps=25", Some("js")),
        ("(int)(x * 100)", "x=0.29", Some("c")),
        ("(x * 100.0) as u8", "x=0.29", Some("rust")),
    ] {
        assert_eq!(
            program("", text, bindings).code().map(|code| code.language()),
            language,
            "{text}"
        );
    }
    for (text, words) in [
        ("n > 0 ? n : 1", "--from js or --from c"),
        ("int(n^2/2)", "`trunc(x)`"),
        ("log(n,2)", "ambiguous"),
        (
            "int(size * (new_rate / old_rate))",
            "`--for size=1..100 --for new_rate=1..100 --for old_rate=1..100`",
        ),
        ("floor(new_rate*n)", "--for new_rate=0..10:0.01"),
    ] {
        let error = read("", text, "n=1").unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}
