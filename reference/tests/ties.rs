//! Floors at and beside exact ties, values that do not exist, and the limits.

use nestfloor_reference::{Domain, EvalError, Evaluator, Fault, Formula, Precision};

fn value_with(text: &str, n: i64, precision: Precision) -> Result<String, EvalError> {
    let formula: Formula = text.parse().unwrap();
    Ok(format!("{:?}", Evaluator::new(&formula, precision)?.at(&n.into())?))
}

fn value(text: &str, n: i64) -> Result<String, EvalError> {
    value_with(text, n, Precision::default())
}

/// Each expression equals the integer beside it at n = 12.
const TIES: &[(&str, i64)] = &[
    ("sqrt(2)*sqrt(2)", 2),
    ("phi^2-phi", 1),
    ("sqrt(n)*sqrt(3)", 6),
    ("1/(sqrt(2)-1)-sqrt(2)", 1),
    ("sqrt(3+2*sqrt(2))-sqrt(2)", 1),
    ("cbrt(2+sqrt(5))+cbrt(2-sqrt(5))", 1),
    ("cbrt(cbrt(2)-1)-cbrt(1/9)+cbrt(2/9)-cbrt(4/9)", 0),
    ("sqrt(5+2*sqrt(6))-sqrt(2)-sqrt(3)", 0),
    ("(phi^n-(-1/phi)^n)/sqrt(5)", 144),
    ("phi^5001-(1/phi)^5001-floor(phi^5001)", 0),
    ("root(2,1000)^1000", 2),
    ("(2^(1/10^15))^(10^15)", 2),
    ("root(2,997)*root(3,991)*root(5,983)/root(5,983)/root(3,991)/root(2,997)", 1),
    ("sqrt(sqrt(2)*sqrt(2)-2)", 0),
    ("(sqrt(2)*sqrt(2)-2)^3", 0),
    ("(-1)^(sqrt(2)^2)", 1),
    ("root(-27*n^3,3)", -36),
    ("exp(0)", 1),
    ("0*pi", 0),
    ("pi*n/pi", 12),
    ("(pi+1)*n-pi*n", 12),
    ("(pi^2-1)/(pi-1)-pi", 1),
    ("sqrt(pi)^2/pi", 1),
    ("sqrt((pi-4)^2)+pi", 4),
    ("pi*(sqrt(3+2*sqrt(2))-sqrt(2))/pi", 1),
    ("log(3^n)/log(3)", 12),
    ("log(8)/log(4)*2", 3),
    ("log(n^2)/log(n)", 2),
    ("log(6)-log(2)-log(3)", 0),
    ("log(1/n^3)/log(n)", -3),
    ("log2(sqrt(2)^n)", 6),
    ("log10(1000*n)-log10(n)", 3),
    ("log(phi^n)/log(phi)", 12),
    ("log(phi+1)/log(phi)", 2),
    ("log(pi^n)/log(pi)", 12),
    ("log(e^n)", 12),
    ("log(exp(n*sqrt(2)))*sqrt(2)", 24),
    ("exp(log(n))", 12),
    ("e^log(n)", 12),
    ("exp(n)/e^n", 1),
    ("log(exp(frac(10^30*pi)))-frac(10^30*pi)", 0),
    ("10^log10(n)", 12),
    ("2^log2(n)", 12),
    ("10^(log10(5)+1)", 50),
    ("10^(log10(5)+log10(n))", 60),
    ("log(sqrt(3+2*sqrt(2))-sqrt(2))", 0),
    ("exp(sqrt(3+2*sqrt(2))-sqrt(2)-1)", 1),
    ("log(pi^2+pi)-log(pi+1)-log(pi)", 0),
    ("(2^sqrt(2))^sqrt(2)", 4),
    ("exp(sqrt(2)*sqrt(2)-2)", 1),
    ("log(sqrt(2)*sqrt(2)-1)", 0),
    ("log(log(e^e))", 1),
    ("2*cos(n*pi/36)", 1),
    ("sin(n*pi)+cos(10^40*n*pi)", 1),
    ("tan(pi/4)+tan(pi/3)^2", 4),
    ("2*cos(pi/5)-phi", 0),
    ("2*(cos(pi/7)-cos(2*pi/7)+cos(3*pi/7))", 1),
    ("8*sin(pi/18)*sin(5*pi/18)*sin(7*pi/18)", 1),
    ("tan(pi/n)+sqrt(3)", 2),
    ("sin(n)^2+cos(n)^2", 1),
    ("sin(2*n)/sin(n)/cos(n)", 2),
    ("sin(n+pi)+sin(n)", 0),
    ("sin(n*pi/180)^2+cos(n*pi/180)^2", 1),
    ("180/pi*(asin(1/2)+acos(1/2)+atan(1))", 135),
    ("180/pi*atan(sqrt(3))", 60),
    ("180/pi*asin(sqrt(2)/2)", 45),
    ("180/pi*acos(cos(pi/5))", 36),
    ("4/pi*(4*atan(1/5)-atan(1/239))", 1),
    ("4/pi*(atan2(1,-1)+atan2(0,-1)+atan2(-3,0))", 5),
    ("asin(sin(1))+atan(tan(1))+acos(cos(2))", 4),
    ("tan(atan(n))", 12),
    ("5^n*cos(n*acos(3/5))", 32125393),
    ("cosh(n)^2-sinh(n)^2", 1),
    ("4*cosh(log(2))+5*tanh(log(2))", 8),
    ("sinh(asinh(n))+cosh(acosh(n))", 24),
    ("asinh(sinh(n))+acosh(cosh(n))+atanh(tanh(n))", 36),
    ("max(sqrt(2)^2,2)+min(pi,3,n)+sign(phi^2-phi-1)", 5),
    ("trunc(-sqrt(2)^2)+roundeven(sqrt(5)^2/2)+roundaway(-sqrt(5)^2/2)", -3),
    ("n!/(n-2)!+binomial(n,2)+binomial(-3,3)+8*binomial(1/2,2)+binomial(3,n)", 187),
    ("if(sqrt(n)^2==n,1,1/0)+if(n<0,log(-n),bitand(n,6)+bitxor(n,-1))", -8),
];

#[test]
fn ties_and_their_neighbours_are_decided() {
    for &(tie, k) in TIES {
        for (text, want) in [
            (format!("floor({tie})"), k),
            (format!("ceil({tie})"), k),
            (format!("floor({tie}-1/10^400)"), k - 1),
            (format!("ceil({tie}+sqrt(3)/10^400)"), k + 1),
        ] {
            assert_eq!(value(&text, 12), Ok(want.to_string()), "{text}");
        }
    }
}

#[test]
fn an_algebraic_near_tie_is_not_taken_for_a_tie() {
    // (1 + √2)^k is within (√2 − 1)^k of an integer, close to the separation bound.
    assert_eq!(value("ceil(sqrt(3+2*sqrt(2))^n)-floor(sqrt(3+2*sqrt(2))^n)", 4001).unwrap(), "1");
    // Only the cosine's degree lets this come so near to 1.
    assert_eq!(value("floor(1-(1-cos(pi/5000))^n)", 400).unwrap(), "0");
    assert_eq!(value("floor(sqrt(10^n+1))-ceil(sqrt(10^n+1))", 60_000).unwrap(), "-1");
}

#[test]
fn a_near_tie_of_logarithms_is_not_raised_to_huge_powers() {
    let n = "10^70*log(10)/log(2)";
    let text = format!(
        "floor(10^300*((floor({n})+1)*log(2)-10^70*log(10)-(1-frac({n}))*log(2)+1/10^301))"
    );
    assert_eq!(value(&text, 0).unwrap(), "0");
}

#[test]
fn exponentials_of_small_differences_of_huge_numbers_are_quick() {
    let text = "floor(exp(frac(exp(frac(exp(frac(N*(1+1/10^30)))*N))*N))*N)-N";
    for (n, want) in [(2, "35"), (4, "426")] {
        assert_eq!(value(&text.replace('N', "(10^30+n)"), n).unwrap(), want);
    }
}

#[test]
fn ties_of_a_huge_algebraic_degree_are_decided() {
    assert_eq!(value("floor((3+2*sqrt(2))^(1/2000)/(1+sqrt(2))^(1/1000))", 0).unwrap(), "1");
    assert_eq!(value("ceil((3+2*sqrt(2))^(1/2000)/(1+sqrt(2))^(1/1000))", 0).unwrap(), "1");
    let ones = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
        .map(|p| format!("sqrt({p}+1+2*sqrt({p}))-sqrt({p})"));
    assert_eq!(value(&format!("floor({})", ones.join("+")), 0).unwrap(), "12");
}

#[test]
fn logarithms_of_huge_powers_are_quick() {
    assert_eq!(value("floor(log(exp(n)))+floor(log(3^n)/log(3))", 600_000).unwrap(), "1200000");
}

#[test]
fn tiny_and_long_values_need_no_long_numbers() {
    assert_eq!(value("floor(1-exp(-n))", 10_000_000).unwrap(), "0");
    assert_eq!(value("floor(1000*(1+1/n)^n)", 1_000_000_000).unwrap(), "2718");
}

#[test]
fn more_precision_decides_what_less_cannot() {
    let text = "floor(exp(1/10^n)-1/10^n)";
    let low = value_with(text, 100, Precision::new(128).unwrap()).unwrap_err();
    assert!(matches!(low.fault(), Fault::Undecided { bits: 128, .. }));
    assert_eq!(value(text, 100).unwrap(), "1");
}

#[test]
fn a_tie_that_cannot_be_proved_is_undecided() {
    let error = value("floor(sqrt(pi^2+2*pi*n+n^2)-pi)", 1).unwrap_err();
    assert!(matches!(error.fault(), Fault::Undecided { .. }));
}

#[test]
fn a_missing_value_names_its_place() {
    for (text, part, domain) in [
        ("1+1/(n-3)", "1/(n-3)", Domain::DivisionByZero),
        ("1/(sqrt(n)*sqrt(n)-3)", "1/(sqrt(n)*sqrt(n)-3)", Domain::DivisionByZero),
        ("0*log(n-3)", "log(n-3)", Domain::Logarithm),
        ("floor(sqrt(n-pi))", "sqrt(n-pi)", Domain::EvenRoot),
        ("(-n)^0.5", "(-n)^0.5", Domain::NegativeBase),
        ("0^-n", "0^-n", Domain::DivisionByZero),
        ("root(2,n/2)", "root(2,n/2)", Domain::RootIndex),
    ] {
        let error = value(text, 3).unwrap_err();
        assert_eq!((error.fault(), error.subexpression()), (Fault::NoValue(domain), part));
        assert_eq!(error.n().unwrap(), &3);
    }
}

#[test]
fn huge_numbers_are_refused() {
    for text in [
        "9^9^9^n",
        "exp(exp(exp(n+9)))",
        "pi^(10^100*n)",
        "1/exp(-10^10*n)",
        "log(2^(-10^10*n))",
        "nest(10^9999*n,999)",
    ] {
        assert_eq!(value(text, 1).unwrap_err().fault(), Fault::TooLarge, "{text}");
    }
}

#[test]
fn the_longest_formula_fits_the_stack() {
    let text = format!("floor(({}pi)/pi)", "pi+".repeat(21_000));
    assert_eq!(value(&text, 0).unwrap(), "21001");
}

#[test]
fn hidden_rationals_are_found() {
    let rational = |text: &str| {
        let precision = Precision::default();
        let value = text.parse::<Formula>().unwrap().constant_value(precision).unwrap().unwrap();
        value.to_rational(precision).map(|x| x.to_string())
    };
    assert_eq!(rational("(phi-1/phi)/7").unwrap(), "1/7");
    assert_eq!(rational("-log(8)/log(4)").unwrap(), "-3/2");
    assert_eq!(rational("1+sqrt(3)/10^200"), None);
}
