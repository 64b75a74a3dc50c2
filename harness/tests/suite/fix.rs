//! `fix`: which method it picks, and what it says. `printed` runs its functions.

use nestfloor::proof::Effort;
use nestfloor::reference::{Input, Inputs};
use nestfloor::{Program, Settings};
use nestfloor_harness::read::{self, Language};
use nestfloor_harness::{Error, fix, inputs};

use crate::support::{assert_fails, json, output, run_with_input, script};

pub struct Case {
    pub text: &'static str,
    pub from: &'static str,
    pub inputs: &'static str,
    /// In the code's language, and for a formula in C.
    pub method: &'static str,
}

const fn code(
    from: &'static str,
    text: &'static str,
    inputs: &'static str,
    method: &'static str,
) -> Case {
    Case { text, from, inputs, method }
}

const fn formula(text: &'static str, inputs: &'static str, method: &'static str) -> Case {
    code("", text, inputs, method)
}

pub const CASES: &[Case] = &[
    formula("floor(n/3)", "n=-2^52..2^52", "same"),
    formula("floor(100*sin(n))", "n=1..999", "same"),
    formula("floor(n*(0.57*100))", "n=1..999", "constant"),
    formula("floor(2^70*pi)", "", "constant"),
    formula("floor(0.29*n)", "n=-1e12..1e12", "division last"),
    formula("floor(0.29*n)", "n=-2^63..2^63-1", "integers"),
    formula("mod(n,7)-mod(-n,2^40)", "n=-2^127+1..2^127-1", "integers"),
    formula("roundaway(n/m)+roundeven(n/(-m))", "n=-2^62..2^62 m=1..8", "integers"),
    formula("if(m==0,0,ceil(n/m))", "n=2^60..2^60+9 m=-3..3", "integers"),
    formula("floor(n/2^k)+bitxor(n,k)", "n=-2^40..2^40 k=0..50", "integers"),
    formula("floor(x*100)/100", "x=-9..9:0.001", "integers"),
    formula("floor(log(n)/log(b))", "n=1..2^64-1 b=2..36", "integers"),
    formula("ceil(log2(n))", "n=1..2^128-1", "integers"),
    formula("floor(n*phi)", "n=0..2^31", "shift"),
    formula("floor(x*pi)", "x=0..1e11:0.01", "words"),
    formula("floor(n*phi)+n", "n=-2^63..2^63-1", "words"),
    formula("floor(n*0.12345678901234567890123456789)", "n=0..2^100", "words"),
    formula("floor(nest(pi*n,2))", "n=1..1e8", "words"),
    formula("floor(nest(sqrt(2)*n,4))", "n=-1e8..1e8", "words"),
    formula("floor(pi*n*floor(e*n)+sqrt(2)*n^3)", "n=1..1e5", "words"),
    formula("floor(nest(pi*n,7))", "n=1..1e7", "none in C"),
    formula("floor(sqrt(n))", "n=0..2^64-1", "root"),
    formula("floor(sqrt(n))", "n=0..2^128-1", "root"),
    formula("ceil(cbrt(n))", "n=-2^63..2^63-1", "root"),
    formula("floor(n^(2/3))", "n=0..1e15", "root"),
    formula("floor(n+sqrt(n)+1/2)", "n=1..1e18", "root"),
    formula("floor(pi*n*sqrt(n))", "n=0..1e11", "words"),
    formula("floor(root(n,3))", "n=0..2^500", "none in C"),
    formula("floor(log10(n))+1", "n=1..2e18", "table"),
    formula("10^floor(log10(x))", "x=0.001..1e9:0.001", "table"),
    formula("floor(exp(n))", "n=-3..80", "table"),
    code("python", "n // 3 + abs(n)", "n=-2^70..2^70", "same"),
    code("python", "def half(n):\n    m = n + 1\n    return int(m / 2)", "n=0..2^52", "same"),
    code("python", "int(cost * 1.1 * 100)", "cost=0..500:0.01", "integers"),
    code("python", "0 if n == 0 else int(math.log(n, 10))", "n=0..1e15", "table"),
    code("python", "int(self.rate * lambda_)", "self.rate=0.29 lambda_=1..200", "integers"),
    code("js", "function third(n) { return Math.floor(n / 3); }", "n=0..2^53-1", "same"),
    code("js", "Math.floor(Math.log2(n))", "n=1..2^53-1", "table"),
    code("c", "(long)(n * 0.5f)", "n=-999..999", "same"),
    code("c", "int f(float x) { return x * 100; }", "x=0..99:0.01", "integers"),
    code("c", "int f(float x) { return x * 255.0f + 0.5f; }", "x=f32:0..1", "doubles"),
    code(
        "c",
        "uint32_t f(uint32_t a, uint32_t b) { return a * b / 1000; }",
        "a=0..4e9 b=0..4e9",
        "integers",
    ),
    code("rust", "fn f(n: u32) -> u32 { (n as f64).sqrt() as u32 }", "n=0..2^32-1", "same"),
    code("rust", "(n as f32 * 0.1).round() as i64", "n=-1e9..1e9", "doubles"),
    code(
        "c",
        "int f(float x) { return lroundf(fminf(fmaxf(x, 0), 1) * 255.0f); }",
        "x=f32:0.4..1.1",
        "doubles",
    ),
    code(
        "c",
        "long f(int a) { return (long)a * (4u * 1024 * 1024 * 1024); }",
        "a=0..1e7",
        "integers",
    ),
    code("c", "int f(int b) { return b << 3; }", "b=-9..9", "integers"),
    code("js", "a * (1 << 32)", "a=0..1e6", "constant"),
    code("js", "n > 3", "n=0..9", "integers"),
    code("python", "round(n ** (1 / 3))", "n=0..2^63", "root"),
    code("python", "round(n * math.pi)", "n=-2^63..2^63", "shift"),
    code("python", "int((0.3 if n >= 0 else -0.5) + n * math.pi)", "n=0..1e15", "shift"),
];

/// `inputs` are `NAME=VALUES`, with spaces between.
pub fn read(text: &str, from: &str, inputs: &str) -> Option<Program> {
    let input = |(name, values): (&str, &str)| Input::new(name, values.parse().unwrap());
    let mut settings = Settings::default();
    settings.inputs = Some(Inputs::new(
        inputs.split(' ').filter_map(|text| text.split_once('=')).map(input).collect(),
    ));
    read::text(text, from.parse().ok(), settings).ok().map(|reading| reading.program)
}

fn expression(inputs: &mut inputs::Inputs, depth: u32) -> String {
    const SHAPES: &[&str] = &[
        "A+B",
        "A-B",
        "(A)*(B)",
        "(A)*C",
        "(A)/C",
        "A+C",
        "(A)/(abs(B)+1)",
        "(A)/(2*floor(B)+1)",
        "R(A)",
        "R((A)*C)",
        "R((A)/C)",
        "-(A)",
        "abs(A)",
        "min(A,B)",
        "max(A,C)",
        "mod(A,7)",
        "frac(A)",
        "sign(A)",
        "(A)^2",
        "sqrt(abs(A))",
        "cbrt(A)",
        "R(C*sqrt(abs(A))-C)",
        "R(log2(abs(A)+1))",
        "if(A<B,A,C)",
        "(-1)^floor(A)",
    ];
    if depth == 0 {
        return inputs.pick(&["n", "n", "x"]).to_owned();
    }
    let fill = |c: char, inputs: &mut inputs::Inputs| match c {
        'A' | 'B' => {
            let depth = depth - 1 - inputs.below(depth).min(u32::from(c == 'B'));
            format!("({})", expression(inputs, depth))
        }
        'C' => inputs
            .pick(&["3", "0.29", "(1/2)", "(-7/3)", "10^9", "pi", "sqrt(2)", "(-phi)"])
            .to_owned(),
        'R' => {
            inputs.pick(&["floor", "ceil", "round", "trunc", "roundeven", "roundaway"]).to_owned()
        }
        _ => c.to_string(),
    };
    inputs.pick(SHAPES).chars().map(|c| fill(c, inputs)).collect()
}

/// A rounding of an integer n and a decimal x, which has a value for all of them.
pub fn random_formula(inputs: &mut inputs::Inputs) -> Option<Program> {
    let rounding = inputs.pick(&["floor", "ceil", "round", "trunc", "roundeven", "roundaway"]);
    let depth = 1 + inputs.below(3);
    let text = format!("{rounding}({})", expression(inputs, depth));
    let n = inputs.pick(&[
        "-20..20",
        "0..60",
        "2^53-9..2^53+9",
        "-2^63..2^63-1",
        "0..2^64-1",
        "-2^31..0",
        "1..1e18",
    ]);
    read(&text, "", &format!("n={n} x={}", inputs.pick(&["-2..2:0.25", "0..1:0.1", "0.29"])))
}

#[test]
fn it_picks_the_cheapest_method() {
    for Case { text, from, inputs, method } in CASES {
        let program = read(text, from, inputs).unwrap();
        let mended = fix::run(&program, from.parse().unwrap_or(Language::C), Effort::seconds(0.2));
        assert_eq!(mended.map_or("none in C", |mended| mended.method.name()), *method, "{text}");
    }
}

/// Each translation is held against the reference, on a sample that is all of the shorter ranges.
#[test]
fn random_formulas_translate_exactly() {
    let is_mended = |&seed: &u64| {
        let language = Language::ALL[seed as usize % Language::ALL.len()];
        let program = random_formula(&mut inputs::Inputs::from_seed(1 << 20 | seed));
        match program.map(|program| fix::run(&program, language, Effort::seconds(0.0))) {
            None | Some(Err(Error::Input(_))) => false,
            Some(mended) => mended.unwrap().guarantee == fix::Guarantee::Proved,
        }
    };
    assert!((0..200).filter(is_mended).count() > 130);
}

#[test]
fn its_json_has_the_code_and_how_that_is_known() {
    let mended = json("fix floor(n*(0.57*100)) --n 1..99 --lang python");
    let code = "import math\n\n\n# floor(n*(0.57*100)), exactly, for n = 1..99.\n\
                def exact_floor(n):\n    n = float(n)\n    return math.floor(n * 57.0)";
    assert_eq!(
        [&mended["code"], &mended["method"], &mended["guarantee"]],
        [code, "constant", "checked"]
    );
    assert!(
        json("fix floor(100*sin(n)) --n 1..999")["assumption"]
            .as_str()
            .unwrap()
            .contains("this machine's")
    );
    let text = output("fix n//3 --from python --n 1..9 --json");
    assert!(text.matches("\"code\"").count() == 1 && text.contains("\"source\""), "{text}");
    assert!(json("fix floor(log2(n)) --n 1..999")["assumption"].is_null());
}

#[test]
fn a_refusal_says_why_and_what_is_enough() {
    assert_fails("fix floor(10^12*sin(n)) --n 1..1e5", 2, "sin(n) has no form in integers");
    assert_fails("fix floor(10^12*sin(n)) --n 1..1e5", 2, "Proved enough for these inputs: mpfr:");
    assert_fails(
        "fix floor(99*log2(n)) --n 1..2^64 --seconds 3",
        2,
        "Proved enough for these inputs: mpfr:128",
    );
    assert_fails("fix n*pi --n 1..9", 2, "irrational");
    assert_fails(
        "fix floor(nest(pi*n,7)) --n 1..1e7 --lang c",
        2,
        "--lang python and js have no such limit",
    );
    assert_fails("fix floor(x*10^17) --for x=1..1.0000000000000001:1e-17", 2, "too many digits");
    // Two of these prices are one float.
    let narrow =
        ["fix", "int f(float x) { return x * 100; }", "--from", "c", "--for", "x=0..140000:0.01"];
    assert!(run_with_input(&narrow, b"").err.contains("too many digits"));
    assert_fails("fix floor(2^60/(n-5)) --n 1..999", 3, "at n = 5");
    assert_fails("fix floor(1/(1/n)) --n -5..5", 3, "at n = 0");
    assert_fails("fix n --n 1 --lang go", 2, "choose python, js, c or rust");
    assert!(output("fix floor(2^60/(n-5^9)) --n 1..2^62").contains("the result means nothing"));
}

#[test]
fn a_name_or_a_path_cannot_break_out_of_the_code() {
    let ran = script(
        r#"f=$(printf 'a\nb\\'); seq 2 > "$f"; nestfloor fix int+t1 --for "int=@$f" --for t1=2^62 --lang c"#,
    );
    assert!(
        ran.out.contains("// int+t1, exactly, for int = @a_b_, t1 = 4611686018427387904.\n"),
        "{ran:?}"
    );
    assert!(ran.out.contains("exact_floor(int64_t int_, int64_t t1_)"), "{ran:?}");
}

#[test]
fn a_wrong_term_comes_with_the_command_that_mends_it() {
    for command in ["compare", "prove", "hunt"] {
        let words = [command, "int(price * 100)", "--from", "python", "--for", "price=0..200:0.01"];
        let report = run_with_input(&words, b"").out;
        let line = report.lines().find(|line| line.starts_with("  nestfloor fix")).expect(&report);
        assert!(script(line).out.contains("return round(price * 100)"), "{line}");
        assert!(
            !output(&format!("{command} n//3 --from python --n 1..99")).contains("nestfloor fix")
        );
    }
    let hunted = json("hunt floor(n*phi) --trials 300");
    assert_eq!(script(hunted["fix"].as_str().unwrap()).status, 0);
}

#[test]
fn a_refusal_does_not_call_integers_irrational() {
    assert_fails("fix sqrt(n^2) --n 1..1e9", 2, "may be irrational");
}
