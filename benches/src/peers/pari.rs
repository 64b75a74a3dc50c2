//! PARI/GP loops. They time themselves, so starting `gp` is not counted. None certifies.

use std::io::Write;
use std::process::{Command, Stdio};

use super::self_timed;
use crate::ours::{digest, fractions};
use crate::{Runner, Timed};

/// Whether `gp` is installed.
pub fn is_installed() -> bool {
    Command::new("gp").arg("--version-short").output().is_ok()
}

/// Runs `setup`, and then times `work`, whose value is the answer.
fn run(bits: u32, setup: &str, work: &str) -> Timed {
    let script = format!(
        "default(realbitprecision, {bits});\n{setup};\n\
         start = getabstime(); answer = {work}; time = getabstime() - start;\n\
         print(answer); printf(\"%.3f\\n\", time / 1000.);\n"
    );
    let mut gp = Command::new("gp");
    gp.args(["-q", "-f", "-s", "256M"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut gp = gp.spawn().expect("PARI/GP is missing: run `make race`");
    gp.stdin.take().expect("a pipe").write_all(script.as_bytes()).expect("gp reads its input");
    self_timed(gp.wait_with_output().expect("gp ends"))
}

/// nest(x,depth), for an x that the loop has set.
fn nest(depth: u32) -> String {
    (1..depth).fold("x".to_owned(), |inner, _| format!("x*floor({inner})"))
}

/// The sum of `term` for n from 1 to `last`, where `a` is π.
pub fn sum(term: &str, last: u32, bits: u32) -> Runner {
    let work = format!("sum(n = 1, {last}, {term})");
    Runner::new("PARI/GP", move || run(bits, "a = Pi", &work))
}

/// Σ floor(nest(pi*n,depth)) for n from 1 to `last`.
pub fn chain(depth: u32, last: u32, bits: u32) -> Runner {
    sum(&format!("my(x = a*n); floor({})", nest(depth)), last, bits)
}

/// The histogram of nest(pi*n,depth) mod 1, in 20 bins.
pub fn histogram(depth: u32, last: u32, bits: u32) -> Runner {
    let setup = format!(
        "fill() = my(a = Pi, h = vectorsmall(20)); \
         for(n = 1, {last}, my(x = a*n); h[1 + floor(20*frac({}))]++); Vec(h)",
        nest(depth)
    );
    Runner::new("PARI/GP", move || run(bits, &setup, "fill()"))
}

/// The b-file of floor(nest(pi*n,depth)), through an open file, which is far quicker than `write`.
pub fn b_file(depth: u32, last: u32, bits: u32) -> Runner {
    Runner::new("PARI/GP", move || {
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        let setup = format!(
            "fill() = my(a = Pi, f = fileopen({:?}, \"w\")); \
             for(n = 1, {last}, my(x = a*n); filewrite(f, Str(n, \" \", floor({})))); fileclose(f)",
            file.path(),
            nest(depth)
        );
        Timed { time: run(bits, &setup, "fill()").time, answer: digest(file.path()) }
    })
}

/// Both halves of the identity in rationals, multiplying out each subset from a ready table.
pub fn halves(count: usize) -> Runner {
    let inputs: Vec<String> = fractions(count).iter().map(ToString::to_string).collect();
    let setup = format!(
        "N = {count}; X = [{}];\n\
         nested(a, l) = if(l == 1, X[a % N + 1], X[a % N + 1] * floor(nested(a + 1, l - 1)));\n\
         T = matrix(N, N, a, l, nested(a - 1, l)); B = floor(T); A = T - B;\n\
         halves() = my(fractions = 0, floors = 0); \
         forsubset(N, s, if(#s, my(p = 1, q = -1); \
         for(i = 1, #s, my(l = if(i < #s, s[i + 1], s[1] + N) - s[i]); p *= A[s[i], l]; q *= -B[s[i], l]); \
         fractions += p; floors += q)); Str(fractions, \" \", floors)",
        inputs.join(",")
    );
    Runner::new("PARI/GP", move || run(64, &setup, "halves()"))
}
