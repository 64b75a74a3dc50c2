//! Factors integers over a coprime basis, which needs gcds alone.

use rug::Integer;

/// Pairwise coprime integers above 1, none of them a power with a small exponent.
#[derive(Clone, Default)]
pub(super) struct Basis {
    elements: Vec<Integer>,
    /// Whether an element has been split since it may have been used.
    pub was_split: bool,
}

impl Basis {
    /// The elements, with exponents, whose product is the positive `x`.
    pub(super) fn factor(&mut self, x: &Integer) -> Vec<(Integer, u32)> {
        self.admit(x.clone());
        let exponent = |element: &Integer| x.clone().remove_factor(element).1;
        let factors = self.elements.iter().map(|element| (element.clone(), exponent(element)));
        factors.filter(|&(_, exponent)| exponent > 0).collect()
    }

    /// Refines the basis until `x` is a product of its elements, as all earlier numbers remain.
    fn admit(&mut self, x: Integer) {
        let mut pending = vec![x];
        while let Some(mut x) = pending.pop() {
            for element in &self.elements {
                x.remove_factor_mut(element);
            }
            let common = |element: &Integer| Integer::from(element.gcd_ref(&x));
            match self.elements.iter().position(|element| common(element) != 1) {
                Some(index) => {
                    let element = self.elements.swap_remove(index);
                    let common = common(&element);
                    pending.extend([x, element.remove_factor(&common).0, common]);
                    self.was_split = true;
                }
                None if x != 1 => self.elements.push(least_root(x)),
                None => {}
            }
        }
    }
}

/// The least integer of which `x` is a power, as far as indices below 1,000 show it.
fn least_root(mut x: Integer) -> Integer {
    let mut index = 2;
    let mut is_power = x.is_perfect_power();
    while is_power && index < 1000 {
        let (root, remainder) = x.clone().root_rem(Integer::new(), index);
        if remainder == 0 {
            x = root;
            is_power = x.is_perfect_power();
        } else {
            index += 1;
        }
    }
    x
}
