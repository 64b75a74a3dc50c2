//! Formulas as people type and paste them.

use nestfloor_reference::Formula;

fn understood(text: &str) -> String {
    let formula: Formula = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(formula.to_string().parse::<Formula>().unwrap(), formula);
    formula.to_string()
}

#[test]
fn every_notation_gives_the_same_formula() {
    for text in [
        "a(n) = floor(sqrt(2)*n*floor(sqrt(2)*n)).",
        "a(n)=floor(sqrt(2)*n*floor(sqrt(2)*n));",
        "a[n_] := Floor[Sqrt[2] n Floor[Sqrt[2] n]]",
        "math.floor(math.sqrt(2) * n * math.floor(math.sqrt(2) * n))",
        r"$a_n = \left\lfloor \sqrt{2}\,n \lfloor\sqrt2n\rfloor \right\rfloor$",
        "⌊√2·n⌊√2 n⌋⌋",
        r"{a(n) = floor(sqrt(2)*n*floor(sqrt(2)*n))}; \\ a remark",
        "a(n) = floor(sqrt(2)*n*floor(sqrt(2)*n)). - _A. Name_, Jan 01 2000",
        "lambda n: floor(sqrt(2)*n*floor(sqrt(2)*n))  # a remark",
        r"\[ \lfloor \sqrt{2} n \lfloor \sqrt{2} n \rfloor\rfloor \]",
        r"\( \lfloor \sqrt{2} n \lfloor \sqrt{2} n \rfloor\rfloor \)",
        "FLOOR(SQRT(2)N × Floor(sqrt(2)n))",
    ] {
        assert_eq!(understood(text), "floor(sqrt(2)*n*floor(sqrt(2)*n))", "{text}");
    }
}

#[test]
fn each_spelling_is_understood() {
    for (text, want) in [
        ("-2^-n^2", "-2^-n^2"),
        ("(-2)^n-(n-1)-(1/n)/(2*n)", "(-2)^n-(n-1)-1/n/(2*n)"),
        ("0x1.8p1+1e9+.5+1_000", "0x1.8p1+1e9+.5+1_000"),
        ("ceiling(Pi n) + GoldenRatio E", "ceil(pi*n)+phi*e"),
        ("2n(n+1)(n+2)", "2*n*(n+1)*(n+2)"),
        ("2e n", "2*e*n"),
        ("n**2//3 % 5", "mod(floor(n^2/3),5)"),
        (r"n\2 + n\n^2", "floor(n/2)+floor(n/n^2)"),
        ("3n mod 5 + 1", "mod(3*n,5)+1"),
        ("1 + Mod[n, 2] + Quotient[n, 3]", "1+mod(n,2)+floor(n/3)"),
        ("sqrtint(2*n^2)", "floor(sqrt(2*n^2))"),
        ("Log[3, n] + math.log(n, 2)", "log(n)/log(3)+log(n)/log(2)"),
        (r"log_2(n) + log₁₀(n) + \log_{3} n", "log2(n)+log10(n)+log(n)/log(3)"),
        ("log n/log 2", "log(n)/log(2)"),
        (r"\lceil \frac{n}{2}\pi + \frac12 \rceil", "ceil(n/2*pi+1/2)"),
        (r"\{ \sqrt[3]{2} n^{2} \} {n \bmod 2}", "frac(root(2,3)*n^2)*mod(n,2)"),
        (r"\operatorname{round}(\mathrm{e}^n\varphi)", "round(e^n*phi)"),
        ("⌈πn² − φⁿ⁺¹⌉ + {n÷3} + ½", "ceil(pi*n^2-phi^(n+1))+frac(n/3)+1/2"),
        ("|n - 2(|n|)| ∛n", "abs(n-2*abs(n))*cbrt(n)"),
        ("nest(pi n, 1+2)", "nest(pi*n,3)"),
        ("Round[n/2] + IntegerPart[ArcTan[n]]", "roundeven(n/2)+trunc(atan(n))"),
        (r"\binom{n}{2} \sin(n) + 2n!^2", "binomial(n,2)*sin(n)+2*factorial(n)^2"),
        ("max(1, n, 3) + round_half_even(n)", "max(max(1,n),3)+roundeven(n)"),
        ("if(n != 1, 2, if(n ≤ 0, 3, 4))", "if(n!=1,2,if(n<=0,3,4))"),
    ] {
        assert_eq!(understood(text), want, "{text}");
    }
}

#[test]
fn what_is_ambiguous_gets_the_spellings_to_choose_from() {
    for (text, column, words) in [
        ("1/2n", 4, "`1/(2*n)` or `1/2*n`"),
        ("n/2 pi", 5, "`n/(2*pi)` or `n/2*pi`"),
        ("e^2n", 4, "`e^(2*n)` or `e^2*n`"),
        ("⌊√2n⌋", 4, "`sqrt(2*n)` or `sqrt(2)*n`"),
        ("floor n/2", 8, "`floor(n/2)` or `floor(n)/2`"),
        ("n+1 mod 3", 5, "`mod(n+1,3)` or `n+mod(1,3)`"),
        ("n mod 2*n", 8, "`mod(n,2*n)` or `mod(n,2)*n`"),
        ("log(n,2)", 6, "`log2(n)` or `log(2)/log(n)`"),
        ("2*[n*pi]", 3, "`floor(x)`"),
        ("floor(1,5*n)", 8, "`1.5`"),
        ("np.round(n/2)", 1, "halves to even"),
        ("int(n/2)", 1, "`floor(x)`"),
        ("phi(n)", 1, "`phi*(…)`"),
        (r"n\Pi", 2, "`//Pi`"),
        ("a(n)={floor(n*Pi)}", 6, "PARI/GP body"),
        ("Floor[n*Pi]//n", 12, "applies a function"),
        (r"2\frac{1}{2}n", 2, "mixed number"),
        ("0.(3)n", 3, "repeating decimal"),
        ("n*29%+1", 5, "per cent"),
        ("n³√2", 3, "`root(x,k)`"),
        ("log3(n)", 1, "`log_3(x)`"),
        ("flor(n)", 1, "did you mean `floor`?"),
        ("n*sqrt2", 3, "did you mean `sqrt(2)`?"),
        ("npi", 1, "did you mean `n*pi`?"),
        ("n!!", 3, "double factorial"),
        ("n*(n>=0)", 5, "expected `)`"),
        ("floor(x)", 7, "did you mean `n`"),
        ("gamma(n)", 1, "the names are pi, e"),
        ("1 000", 3, "expected an operator"),
        ("⌊n⌉", 3, "expected `⌋`"),
        ("", 1, "the formula ends"),
    ] {
        let error = text.parse::<Formula>().unwrap_err();
        assert!(error.column() == column && error.message().contains(words), "{text}: {error}");
    }
}

#[test]
fn no_notation_gets_around_the_limits() {
    for text in [
        "√".repeat(9999) + "n",
        "log ".repeat(9999) + "n",
        "n".to_owned() + &"//2".repeat(300),
        "|".repeat(9999),
    ] {
        assert!(text.parse::<Formula>().unwrap_err().message().contains("256 levels"));
    }
    assert!("2n ".repeat(20_000).parse::<Formula>().unwrap_err().message().contains("64 KiB"));
    assert_eq!(understood(&("n".to_owned() + &"%3".repeat(200))).len(), 1401);
}

#[test]
fn declared_names_are_variables() {
    let variables = ["new_rate", "e", "N", "max", "self.rate"];
    let formula = Formula::parse_with("2new_rate e N n max(max, E) self.rate", &variables).unwrap();
    assert_eq!(formula.to_string(), "2*new_rate*e*N*n*max(max,E)*self.rate");
    assert_eq!(formula.variables().count(), 6);
    let unknown =
        |text: &str| text.parse::<Formula>().unwrap_err().unknown_name().map(String::from);
    assert_eq!(
        [unknown("floor(old_rate2*n)"), unknown("flor(n)")],
        [Some("old_rate2".into()), None]
    );
}
