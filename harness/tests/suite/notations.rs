//! Formulas in other notations, as the command reads them.

use nestfloor::reference::{Evaluator, Notation, ReadOptions};
use nestfloor::{Formula, Precision};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Run, run_with_input, script};

fn seq(text: &str, more: &str) -> Run {
    run_with_input(&[&["seq", text], &more.split(' ').collect::<Vec<_>>()[..]].concat(), b"")
}

#[test]
fn a_guess_is_reported_and_from_needs_none() {
    for (text, from, want) in [
        ("floor(log[2](n))", "maple", "5 2\n"),
        ("Floor[n(2E+1)]", "mathematica", "5 32\n"),
        (r"\lfloor (2e-1)n \rfloor", "latex", "5 22\n"),
        ("Round (3/2)^n.", "oeis", "5 8\n"),
        (r"a(n)=my(t=n\2); t^2", "pari", "5 4\n"),
    ] {
        let (guessed, stated) = (seq(text, "--n 5"), seq(text, &format!("--n 5 --from {from}")));
        assert_eq!([&*guessed.out, &stated.out, &stated.err], [want, want, ""], "{text}");
        assert!(guessed.err.contains(&format!("as with --from {from}")), "{guessed:?}");
    }
}

#[test]
fn a_refusal_names_the_from_that_settles_it() {
    for (text, from, want) in [
        ("lambda n: n^(n//2)", "python", "5 7\n"),
        (r"floor(10*{n*\pi})", "latex", "5 157\n"),
        (r"n^2\Pi", "pari", "5 7\n"),
    ] {
        let refused = seq(text, "--n 5");
        assert!(
            refused.status == 2 && refused.err.contains(&format!("--from {from}")),
            "{refused:?}"
        );
        assert_eq!(seq(text, &format!("--n 5 --from {from}")).out, want);
    }
    // Python would take it for a comment.
    assert!(seq("n# + 1", "--n 5").err.contains("primorial"));
    assert_eq!(seq("(Python) def a(n): return n^1", "--n 5").out, "5 4\n");
}

#[test]
fn the_range_decides_what_a_line_may_assume() {
    let line = "a(n) = floor(9/n) for n > 1, a(1) = 0.";
    assert_eq!(seq(line, "--n 1..2").out, "1 0\n2 4\n");
    assert!(seq(line, "--n 0..2").err.contains("no terms below n = 1"));
    assert_eq!(seq("(PARI) 2^(n-1)%7", "--n 4").out, "4 1\n");
    assert!(seq("(PARI) 2^(n-1)%7", "--n 0..4").err.contains("modular inverse"));
    assert!(seq(r"7\n", "--n 1..2 --json").out.contains(r#""floor(7/n)""#));
    assert_eq!(seq(r"7\n", "--n -2").out, "-2 -3\n");
}

#[test]
fn long_text_that_is_not_read_gets_an_error() {
    let deep = seq(&format!("{}n{}", "(".repeat(32_000), ")".repeat(32_000)), "--n 1");
    let long = seq(&("lambda n:".repeat(7000) + "n"), "--n 1 --from js");
    assert!(long.status == 2 && long.err.contains("too many steps"), "{long:?}");
    assert!(deep.status == 2 && deep.err.contains("too deep"), "{deep:?}");
}

/// An expression of PARI/GP's on rationals, with few brackets.
fn random_pari(random: &mut ChaCha8Rng, depth: u32) -> String {
    if depth == 0 {
        return (*["n", "n", "2", "3", "7", "(n-2)", "-n", "n^2"].choose(random).unwrap())
            .to_owned();
    }
    let [x, y] = [(); 2].map(|()| {
        let depth = random.random_range(0..depth);
        random_pari(random, depth)
    });
    let shapes = [
        "X + Y",
        "X - 2*Y",
        "X*Y",
        "X/Y",
        "X\\Y",
        "X%Y",
        "X\\/Y",
        "X>>2",
        "X<<1",
        "(X)",
        "(X)^2",
        "round(X/2)",
        "frac(X/3)",
        "truncate(X/Y)",
        "ceil(X)",
        "sign(X)",
        "min(X,Y)",
        "if(X<Y,1,2)",
        "(X>=Y)",
        "binomial(X,n)",
        "sqrtint(n^4+3)",
    ];
    shapes.choose(random).unwrap().replace('X', &x).replace('Y', &y)
}

#[test]
#[ignore = "needs PARI/GP"]
fn pari_gives_what_gp_does() {
    let (mut random, mut options) = (ChaCha8Rng::seed_from_u64(1994), ReadOptions::default());
    options.notation = Some(Notation::Pari);
    let read = |text: String| Some((Formula::read(&text, &options).ok()?.formula, text));
    let cases: Vec<_> = (0..1500).filter_map(|_| read(random_pari(&mut random, 3))).collect();
    assert!(cases.len() > 1000, "only {} are read", cases.len());
    let line =
        |(_, text): &(_, String)| format!("for(n=-3,3,print(iferr({text},fault,\"none\")))\n");
    let ran = script(&format!("gp -qf <<'END'\n{}END", cases.iter().map(line).collect::<String>()));
    assert_eq!((ran.out.lines().count(), &*ran.err), (7 * cases.len(), ""));
    let terms = cases.iter().flat_map(|case| (-3..=3).map(move |n| (case, n)));
    for (((formula, text), n), want) in terms.zip(ran.out.lines()) {
        let got =
            Evaluator::new(formula, Precision::default()).and_then(|exact| exact.at(&n.into()));
        let got = got.map_or("none".to_owned(), |value| value.as_rational().unwrap().to_string());
        assert_eq!(got, want, "{text} at {n}");
    }
}
