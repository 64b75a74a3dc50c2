//! Whole lines of OEIS entries and small programs, and text that notations read in different ways.

use nestfloor_reference::{Formula, Notation, ParseError, ReadOptions, Reading};

fn read(text: &str, notation: Option<Notation>) -> Result<Reading, ParseError> {
    let mut options = ReadOptions::default();
    (options.notation, options.first_n) = (notation, Some(1.into()));
    Formula::read(text, &options)
}

/// Each text gives its formula. All that do not are reported together.
fn assert_read(notation: Option<Notation>, rows: &[(&str, &str)]) {
    let wrong = rows.iter().filter_map(|&(text, want)| {
        let got = read(text, notation).map_or_else(|e| e.to_string(), |r| r.formula.to_string());
        (got != want).then(|| format!("\n{text}\n    gives {got}"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// Each text gives an error with these words.
fn assert_refused(notation: Option<Notation>, rows: &[(&str, &str)]) {
    let wrong = rows.iter().filter_map(|&(text, words)| match read(text, notation) {
        Err(error) if error.message().contains(words) => None,
        other => Some(format!("\n{text}\n    gives {:?}", other.map(|reading| reading.formula))),
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn marks_decide_what_notations_read_differently() {
    assert_read(
        None,
        &[
            ("floor(log[2](n))", "floor(log2(n))"),
            ("log[3](n) + root[3](n)", "log(n)/log(3)+root(n,3)"),
            ("Log[2](n)", "log(2)*n"),
            ("Floor[n(2E+1)]", "floor(n*(2*e+1))"),
            ("Floor[3E-2 n]", "floor(3*e-2*n)"),
            ("Floor[1e-3 n]", "floor(1e-3*n)"),
            (r"\lfloor (2e-1)n \rfloor", "floor((2*e-1)*n)"),
            ("a(n) = floor((2e+1)*n).", "floor((2*e+1)*n)"),
            ("a(n) = floor(1e-3*n).", "floor(1e-3*n)"),
            ("floor(2e-1*n)", "floor(2e-1*n)"),
            ("Round (3/2)^n.", "round((3/2)^n)"),
            ("Floor (n^2+1)/2.", "floor((n^2+1)/2)"),
            ("Floor (n/2)*Floor (n/3).", "floor(n/2)*floor(n/3)"),
            ("a(n) = floor (n/2)^2.", "floor(n/2)^2"),
            ("lambda n: round(n/2)", "roundeven(n/2)"),
            ("round(n*math.pi)", "roundeven(n*pi)"),
            ("Math.round(n/2)%3", "round(n/2)-3*trunc(round(n/2)/3)"),
            ("math.floor(n^2/3)", "floor(n^2/3)"),
            ("n^2//3", "floor(n^2/3)"),
            ("Pi n // N", "pi*n"),
            ("n/2 + 1 // Round // N", "roundeven(n/2+1)"),
            ("Floor[N[Pi, 50] n]", "floor(pi*n)"),
            ("Floor[1/2 (n + 1)] + E^2n", "floor(1/2*(n+1))+e^2*n"),
            ("FractionalPart[n Pi]", "n*pi-trunc(n*pi)"),
            ("Binomial[n-1, n-2]", "if(n-2<0,binomial(n-1,n-1-(n-2)),binomial(n-1,n-2))"),
            ("n Mod[n,2] + Pi(n+1)", "n*mod(n,2)+pi*(n+1)"),
            ("2 mod(n, 3)", "2*mod(n,3)"),
            (r"n\ \pi", "n*pi"),
            (r"n\ 2", "floor(n/2)"),
            (r"\lfloor \varphi(n+1) \rfloor", "floor(phi*(n+1))"),
            (r"n\-2 + n%(n-9)", "sign(-2)*floor(n/abs(-2))+mod(n,abs(n-9))"),
            (r"n*(n+1)/2%3 + n\/2", "mod(n*(n+1)/2,3)+round(n/2)"),
            (r"(n>3)*sqrtint(n)\exp(1)", "floor(if(n>3,1,0)*floor(sqrt(n))/exp(1))"),
            ("(PARI) 1+n>>1 + n<<2", "1+trunc(n/2^1)+n*2^2"),
            (r"\lfloor 2\pi\left(n+1\right)/3 \rfloor", "floor(2*pi*(n+1)/3)"),
            (r"\lfloor {n*sqrt(2)} \rfloor", "floor(n*sqrt(2))"),
            ("a(n) = Mod(n,3) + floor(Pi)^n.", "mod(n,3)+floor(pi)^n"),
            ("a(n)=(3^n-1)/2%10 + 1<<(n-1)", "mod((3^n-1)/2,10)+trunc(1*2^(n-1))"),
            ("floor(n/2)#A004526", "floor(n/2)"),
            ("Mod(n^2,7)", "mod(n^2,7)"),
            ("Floor(n/2) + Mod(n,2)", "floor(n/2)+mod(n,2)"),
            ("n -> round(n/2) + frac(n/3)", "roundaway(n/2)+(n/3-trunc(n/3))"),
            ("n -> n + 1 mod 3 + 1", "mod(n+1,3+1)"),
            ("n -> iquo(n,2) + irem(n^2,3)", "trunc(n/2)+mod(n^2,3)"),
            ("||n|-3|", "abs(abs(n)-3)"),
        ],
    );
}

#[test]
fn what_the_marks_leave_open_is_refused() {
    assert_refused(
        None,
        &[
            (r"floor(10*{n*\pi})", "fractional part"),
            (r"⌊10{n\pi}⌋", "fractional part"),
            ("Floor[10 {n Pi}]", "Mathematica's list"),
            ("sqrt{2}*n", "round brackets"),
            ("lambda n: n^(n//2)", "works on bits"),
            ("math.isqrt(n)^2", "works on bits"),
            ("Math.floor(n^2/3)", "works on bits"),
            ("lambda n: n|1|2", "works on bits"),
            ("Mod(2,7)^n", "residue class"),
            ("my(t=Mod(n,7)); t+1", "residue class"),
            (r"(n/2)%3 + n\2", "modular inverse"),
            ("(PARI) n/3>>1", "drops the bits"),
            ("Array[#1^2&, 20]", "one slot"),
            (r"\lfloor n\tan \pi/8 \rfloor", "`tan(pi/8)` or"),
            ("floor(log[2] n)", "an index or the argument"),
            ("sqrt[3]{n}", "an index or the argument"),
            ("a(n) = floor(Log[2](n)).", "an index or the argument"),
            ("a(n) = n! mod n+1.", "`mod(factorial(n),n+1)` or"),
            (r"\lfloor n/2 \rfloor \qquad (3)", "equation's number"),
            ("{a(n)=(n/2)%3}", "modular inverse"),
            ("n -> n/2 mod 3", "modular inverse"),
            ("n -> 2(n+1)", "to Maple"),
            ("n -> isqrt(n)", "only near"),
            ("n // N", "applies a function"),
            ("Floor[n] // Sqrt[2]", "applies a function"),
            ("Floor[n/2pi]", "`n/(2*pi)` or `n/2*pi`"),
            ("a(n) = Floor[1/2(n+1)].", "`1/(2*(n+1))` or"),
            ("Max[Range[9], 3]", "term by term"),
            ("Floor[1E-3 n]", "`1*e-3` or `1*10^(-3)`"),
            (r"\lfloor 5e-3 n \rfloor", "`5*e-3` or"),
            ("⌊(2e-1)n⌋", "`2*e-1` or"),
            ("Floor (n/2)^2.", "`floor((n/2)^2)` or `floor(n/2)^2`"),
            ("Round (3/2)^n - 1.", "`round((3/2)^n)` or"),
            ("a(n) = round(3/2)^n.", "`round((3/2)^n)` or"),
            ("ceiling (n+1)/2", "`ceil((n+1)/2)` or"),
            (r"2\frac12 n", "mixed number"),
            (r"2\tfrac1{3} n", "mixed number"),
            (r"\sqrt23 n", "in braces"),
            (r"\varphi(n)", "number theory"),
            (r"\lfloor \pi\left(2n\right)/2 \rfloor", "number theory"),
            ("phi (n)", "number theory"),
            (r"\lfloor 2^n! \rfloor", "one symbol"),
            (r"\lfloor n/2 \rfloor % 3", "starts a comment"),
            ("||n*phi||", "norm"),
            ("n‖n*phi‖", "norm"),
            (r"n\|n\phi\|", "ambiguous"),
            (r"\lVert n\pi \rVert", "norm"),
            (r"\left|\left| n\pi \right|\right|", "norm"),
        ],
    );
}

#[test]
fn a_stated_notation_settles_it() {
    assert_read(
        Some(Notation::Latex),
        &[(r"10{n\pi} % 3", "10*(n*pi)"), (r"5e-3 n\ 2", "5*e-3*n*2")],
    );
    assert_read(Some(Notation::Pari), &[(r"a(n)={n\Pi} \\ + 1", "floor(n/pi)")]);
    assert_read(Some(Notation::Mathematica), &[("1E-3 n/2 Pi", "1*e-3*n/2*pi")]);
    assert_read(Some(Notation::Maple), &[("round(-n/2)", "roundaway(-n/2)")]);
    assert_read(
        Some(Notation::Oeis),
        &[("a(n) = {2e-1*n}", "frac(2*e-1*n)"), (r"a(n)=my(t=n\2); t", "floor(n/2)")],
    );
    assert_refused(Some(Notation::Latex), &[("2^10", "one digit")]);
    assert_refused(Some(Notation::Maple), &[("(PARI) n", "not Maple")]);
    let error = read(r"floor(10*{n*\pi})", None).unwrap_err();
    assert_eq!(error.settled_by(), Some(Notation::Latex));
}

#[test]
fn a_comment_ends_with_its_line() {
    assert_read(
        None,
        &[
            ("n # the first part\n + 1 # Floor[x] in others\n + 2", "n+1+2"),
            ("n \\\\ a remark\n + 1", "n+1"),
            ("n /* a remark */ + 1", "n+1"),
            ("Floor[n/2] (* a remark *) + 1", "floor(n/2)+1"),
            (r"\lfloor n/2 \rfloor \\ &+ 1", "floor(n/2)+1"),
            (r"n \\ + \pi", "n+pi"),
            ("\\frac{n}{2} % a remark\n + 1", "n/2+1"),
            ("n \\\n + 1", "n+1"),
            ("floor(n/2)#remark", "floor(n/2)"),
            ("math.floor(n/2)# + 1", "floor(n/2)"),
            ("a(n) = n/2. - _A. Name_, Jan 01 2000", "n/2"),
        ],
    );
    assert_refused(
        None,
        &[
            ("n# + 1", "primorial"),
            ("n#", "primorial"),
            ("n!# mod 7", "primorial"),
            ("n # + 1", "more of the formula"),
            (r"n \\ + 1", "more of the formula"),
            (r"n\\2", "more of the formula"),
            (r"2\\sqrt{n}", "more of the formula"),
            ("floor(n/2) # one\nfloor(n/3)", "a second one"),
            (r"\frac{n}{2} \\ \frac{n}{3}", "a second one"),
        ],
    );
}

#[test]
fn definitions_are_written_out() {
    assert_read(
        None,
        &[
            ("a(n) = floor(ns/r), where r = sqrt(2), s = r + 1.", "floor(n*(sqrt(2)+1)/sqrt(2))"),
            ("a(n) = ns^2; s = t - 1 and t = golden ratio = 1.618...", "n*(phi-1)^2"),
            ("a(n) = m*(m+1) with m = floor(n/2), n >= 0.", "floor(n/2)*(floor(n/2)+1)"),
            ("a(n) = binomial(N, n) where N = 2n.", "binomial(2*n,n)"),
            ("Floor(1/s(n+1)), where s(k) = log(k).", "floor(1/log(n+1))"),
            ("a(n) = floor(n*r), where r = Pi/2 (a Beatty sequence).", "floor(n*(pi/2))"),
            ("a(n) = floor(n*phi), where phi is the golden ratio.", "floor(n*phi)"),
            ("a(n) = floor(n*phi), phi = 1.618..., the golden ratio.", "floor(n*phi)"),
            ("a(n) = floor(n*phi) where phi = (sqrt(5)-1)/2.", "floor(n*((sqrt(5)-1)/2))"),
            ("a(n) = n*r, r = phi = sqrt(5)-1.", "n*(sqrt(5)-1)"),
            (
                "a(n) = [nr] + {nr}, where r = e and [ ] denotes the floor function.",
                "floor(n*e)+frac(n*e)",
            ),
            ("Beatty sequence for sqrt(2): a(n) = floor(n*sqrt(2)).", "floor(n*sqrt(2))"),
            ("a(n) = floor(n^2/4), the quarter-squares. See A002620 for 2 more.", "floor(n^2/4)"),
            ("a(n) = A004526(n) + 1 = floor(n/2) + 1 = ceiling((n+1)/2).", "floor(n/2)+1"),
            ("a(0) = 1, a(n) = floor(9/n) for n > 0.", "if(n==0,1,floor(9/n))"),
            ("a(k) = C(2k, k) + min {k, 3}", "binomial(2*n,n)+min(n,3)"),
            (
                "a(n) = floor(nphi) + nrPi, phi = 1/r, r = 3, n = 0, 1, 2, ...",
                "floor(n*(1/3))+n*3*pi",
            ),
            ("a(n) = n*tau, tau = sqrt(2)+1 being the silver ratio.", "n*(sqrt(2)+1)"),
            ("a(n) = n*r, r = 3.14159 = Pi.", "n*pi"),
            (
                "a(n) = n*r for r = sqrt(2) = A002193 = 1.414... (A002193), for n = 1, 2, ...",
                "n*sqrt(2)",
            ),
            ("a(n) = sqrt[n/2], where [ ] = floor.", "sqrt(floor(n/2))"),
            ("Odd numbers: a(n) = 2n + 1 if n >= 0. [_A. Name_, Jan 01 2011]", "2*n+1"),
            ("e(n) = floor(e*n)", "floor(e*n)"),
            ("⌊αn⌋, α = √2", "floor(sqrt(2)*n)"),
            (
                r"a_n = \lfloor n\alpha \rfloor \text{ where } \alpha = \sqrt{2}, n \ge 1",
                "floor(n*sqrt(2))",
            ),
        ],
    );
    assert_refused(
        None,
        &[
            ("a(n) = floor(n/2) if n is even.", "`if n is even` may change"),
            ("a(n) = n/2 for even n.", "may change the formula"),
            ("a(n) = floor(n*phi), the duplicates removed.", "may change the formula"),
            ("a(n) = floor(n*phi) (in base 2).", "words are not read"),
            ("For odd n: a(n) = floor(n/2).", "may change the formula"),
            ("a(n) = floor(n/2) for n < 10.", "may change the formula"),
            ("a(n) = round(n/2) where round(1/2)=0.", "may change the formula"),
            ("a(n) = n, n > 3; a(n) = 1.", "second value"),
            ("a(n) = floor(n*phi), phi = 0.618...", "found `...`"),
            ("a(n) = floor(n*Phi), phi = sqrt(5)-1.", "the same way"),
            ("a(n) = n*r, r = 2 (golden ratio).", "words are not read"),
            ("a(n) = 2^ns, s = 3.", "`2^(n*3)` or `2^n*3`"),
            ("a(n) = 1/ns, s = 3.", "`1/(n*3)` or `1/n*3`"),
            ("a(n) = floor(n*phi), where phi is the tribonacci constant.", "words are not read"),
            ("a(n) = floor(n/2), n = 1, 3, 5, ...", "`n` is an input"),
            ("a(n) = b(n+1), where b(n) = 2m, m = n^2.", "another name"),
            ("a(n) = n*Pi is rounded down.", "may change the formula"),
            ("a(n) = 2^n = 1 mod 3.", "may change the formula"),
            ("a(n) = n^2 = A000290(n) (mod 10).", "may change the formula"),
            ("a(n) = n*r, r = 0.577 is Euler's constant.", "unknown name"),
            ("a(n) = n*phi + r, r = phi = 1/2.", "the same way"),
            ("a(n) = floor(n*phi); b(n) = a(n) + n.", "no one function"),
            ("a(n) = n*Pi, the integer part.", "may change the formula"),
            ("a(n) = n/2 for composite numbers.", "may change the formula"),
            ("a(n) = n/2 if r = 0.", "may change the formula"),
            ("Rounded down: a(n) = n/2.", "may change the formula"),
            ("a(n) = n^2. Also, add 1.", "may change the formula"),
            ("a(n+1) = n^2.", "no head"),
            ("Nearest integer to n*Pi.", "words are not read"),
            ("a(k) = n + k", "`k` counts the terms"),
            ("a(0) = a(1) = 1, a(n) = n.", "each term"),
            ("T(n,k) = floor(n/k).", "one integer"),
        ],
    );
}

#[test]
fn programs_give_their_formula() {
    let lines = [
        r"(PARI) a(n)=floor(n*Pi) \\ _A. Name_, Jun 10 2011",
        "(PARI) {A022844(n) = floor(n*Pi)}; /* _A. Name_ */",
        "(PARI) default(realprecision, 100); a(n)=my(t=n*Pi, u=t); floor(u)",
        "(PARI) {a(n) = local(t); t = n*Pi; return(floor(t));}",
        "a(n)=my(t=n*Pi); floor(t);\nvector(50, n, a(n))",
        "vector(100, k, floor(k*Pi))",
        "for(n=1, 50, print1(floor(n*Pi), \", \"))",
        "apply(n->floor(n*Pi), [1..50])",
        "Table[Floor[n Pi], {n, 0, 50}] (* _A. Name_, Jun 10 2011 *)",
        "(Mathematica) r = Pi; nn = 50; Table[Floor[k*r], {k, nn}]",
        "With[{r = Pi}, Table[Floor[n r], {n, 0, 50}]]",
        "a[n_Integer] := a[n] = Floor[n Pi]; Array[a, 50, 0]",
        "a[n_] := Module[{t}, t = n Pi; Floor[t]]; Table[a[n], {n, 50}]",
        "Array[Floor[# Pi] &, 50]",
        "Floor[#*Pi]& /@ Range[0, 50]",
        "Floor[Range[0, 50] Pi]",
        "n -> floor(n*Pi)",
        "A022844 := proc(n) floor(n*Pi) ; end proc:",
        "Clear[a]; $MaxExtraPrecision = 99; a[n_] := Floor[n Pi]",
        "(Maple) A022844 := n->floor(n*Pi); # _A. Name_",
        "Digits := 100: a:= n-> floor(evalf(n*Pi)): seq(a(n), n=0..50);",
        "[seq(floor(k*Pi), k = 0 .. 50)];",
        "a := proc(n) local t, u; option remember; t := n*Pi; floor(t); end proc:",
    ];
    assert_read(None, &lines.map(|line| (line, "floor(n*pi)")));
}

#[test]
fn what_is_out_of_scope_is_named() {
    assert_refused(
        None,
        &[
            ("a(n) = Sum_{k=1..n} floor(n/k).", "`Sum` is out of scope, as sums"),
            (r"a(n)=sum(k=1,n,n\k)", "`sum` is out of scope"),
            (r"\sum_{k=1}^n k", "`\\sum` is out of scope"),
            ("a(n) = floor(prime(n)/2).", "`prime` is out of scope, as functions of number theory"),
            ("Table[EulerPhi[n], {n, 9}]", "`EulerPhi` is out of scope"),
            ("a(n) = floor(n/tau(n)).", "`tau` is out of scope"),
            ("a(n) = a(n-1) + floor(n/2).", "recurrences are out of scope"),
            ("a_n = a_{n-1} + 1", "recurrences are out of scope"),
            ("a(n) = floor(A000045(n)/2).", "other OEIS entries"),
            ("a(n) = n!!", "double factorial"),
            ("Table[n, {n, 0, 50, 2}]", "this `Table` is a loop"),
            ("Table[n, {n, Prime[Range[20]]}]", "this `Table` is a loop"),
            ("seq(n, n=1/2..50)", "this `seq` is a loop"),
            ("Floor[Pi Range[1/2, 20]]", "consecutive integers"),
            ("(PARI) a(n)=if(n<1||n>9,0,n)", "`||`"),
            ("(PARI) a(n)=return(n)+1", "`return`"),
            ("Table[n + k, {n, 9}, {k, n}]", "this `Table` is a loop"),
            ("Table[Table[k, {k, n}], {n, 9}]", "second index"),
            ("(PARI) a(n)=my(t=n); t=t+1; t", "second value"),
            ("(PARI) a(n)=n--; n^2", "a second one"),
            ("(PARI) a(n)=n=n+1; n^2", "`n` is an input"),
            ("(Magma) [Floor(n/2): n in [0..9]];", "Magma"),
        ],
    );
}

#[test]
fn a_reading_says_what_it_guessed_and_passed_over() {
    let reading = read("a(n) = floor(9/n) (a Beatty sequence), n > 2, a(2) = 0.", None).unwrap();
    assert_eq!((reading.guessed, reading.least_n), (Some(Notation::Oeis), Some(2.into())));
    assert_eq!(reading.notes, ["the remark `a Beatty sequence` is passed over"]);
    assert!(read("a(n) = n^2 = n^3.", None).unwrap().notes[0].contains("not checked"));
    assert!(read("a(n) = n*k = 5.", None).unwrap().notes[0].contains("not checked"));
    assert!(read("(PARI) 2^(n-1)%7", None).unwrap().notes[0].contains("taken to be an integer"));
    assert!(read("floor((2e-1)*n)", None).unwrap().notes[0].contains("not as `2*e-1`"));
    for (text, guessed) in [
        ("a(n) = floor(n/2).", None),
        ("Floor[GoldenRatio n]", None),
        ("Round (3/2)^n.", Some(Notation::Oeis)),
        ("log[2](n)", Some(Notation::Maple)),
        ("Table[n, {n, 9}]", Some(Notation::Mathematica)),
    ] {
        assert_eq!(read(text, None).unwrap().guessed, guessed, "{text}");
    }
}

#[test]
fn inputs_that_are_never_negative_keep_the_formula_simple() {
    let mut options = ReadOptions::default();
    options.nonnegative = vec!["n"];
    for (text, want) in
        [(r"100\n + 100%n", "floor(100/n)+mod(100,n)"), ("n -> round(n/2)", "round(n/2)")]
    {
        assert_eq!(Formula::read(text, &options).unwrap().formula.to_string(), want);
    }
}

#[test]
fn definitions_do_not_get_around_the_limits() {
    let chain = |count: usize, link: fn(usize) -> String| (1..count).map(link).collect::<String>();
    assert_refused(
        None,
        &[
            (
                &format!(
                    "f0(n){}, f99(x) = x",
                    chain(100, |i| format!(", f{}(x) = f{i}(f{i}(x))", i - 1))
                ),
                "limit",
            ),
            (
                &format!("r0{}, r99 = n", chain(100, |i| format!(", r{} = r{i}*r{i}", i - 1))),
                "64 KiB",
            ),
            (
                &format!("1/r0 n{}, r99 = n", chain(100, |i| format!(", r{} = r{i}*r{i}", i - 1))),
                "add brackets",
            ),
            (
                &format!("r0{}, r2999 = n", chain(3000, |i| format!(", r{} = r{i}", i - 1))),
                "256 levels",
            ),
            (&format!("(PARI) {}n;{}", "{".repeat(9999), ";}".repeat(9999)), "256 levels"),
            (&format!("n {}", "-> n ".repeat(9999)), "index"),
        ],
    );
}
