//! The proof that a basis is right, by exact arithmetic.

use manin_algebra::internal::ensure;
use manin_algebra::{MonomialOrder, Polynomial};
use num_traits::One;
use rayon::prelude::*;

use crate::division::Divider;
use crate::modular::pairs::{Pairs, Task};
use crate::staircase::divides;
use crate::{Cofactors, Ideal, Result};

impl Ideal {
    /// Proves that a basis is the reduced Gröbner basis of this ideal, with nothing left to chance.
    ///
    /// The cofactors multiply out to the elements, so those lie in the ideal. The generators reduce to
    /// zero, so the ideal lies in theirs. The S-polynomials that Gebauer and Möller's criteria leave
    /// reduce to zero, which is Buchberger's criterion.
    ///
    /// # Errors
    /// [`manin_algebra::Error::Refuted`] if it is not, or a cancellation.
    pub fn certify(&self, claim: &Cofactors) -> Result<()> {
        let Cofactors { basis, matrix } = claim;
        self.context.stage("certifying");
        ensure(basis.field() == self.field && *basis.order() == self.order, "the basis has another field or order")?;
        let divider = Divider::new(basis);
        let (elements, leads) = (&divider.elements, basis.leading_monomials());
        ensure(is_reduced(&self.order, elements, leads), "the basis is not reduced")?;

        ensure(matrix.len() == elements.len(), "an element has no cofactors")?;
        elements.par_iter().zip(matrix).try_for_each(|(element, cofactors)| {
            self.context.check()?;
            let products =
                cofactors.iter().zip(&self.generators).map(|(cofactor, generator)| cofactor.times(generator));
            let sum = Polynomial::sum(self.order.variables(), &products.collect::<manin_algebra::Result<Vec<_>>>()?);
            Result::Ok(ensure(self.field.reduce(&sum)? == *element, "the cofactors do not give the element")?)
        })?;

        let vanishes = |polynomial: &Polynomial, fault| {
            Result::Ok(ensure(divider.divide(polynomial)?.remainder.is_zero(), fault)?)
        };
        self.generators
            .par_iter()
            .try_for_each(|generator| vanishes(generator, "a generator does not reduce to zero"))?;
        let mut pairs = Pairs::new(&self.order, false);
        leads.iter().try_for_each(|lead| pairs.insert(lead, 0).map(drop))?;
        while let Some(degree) = pairs.degree() {
            pairs.take(degree).into_par_iter().try_for_each(|task| {
                let Task::Pair([first, second], lcm) = task else { return Ok(()) };
                let multiple = |i: usize| {
                    let quotient: Vec<u32> = pairs.lcm(lcm).iter().zip(&leads[i]).map(|(a, b)| a - b).collect();
                    Polynomial::monomial(&quotient)?.times(&elements[i])
                };
                vanishes(&(&multiple(first)? - &multiple(second)?), "an S-polynomial does not reduce to zero")
            })?;
        }
        Ok(())
    }
}

fn is_reduced(order: &MonomialOrder, elements: &[Polynomial], leads: &[Vec<u32>]) -> bool {
    let divisors = |monomial: &[u32]| leads.iter().filter(|lead| divides(lead, monomial)).count();
    elements.len() == leads.len()
        && leads.is_sorted_by(|a, b| order.compare(a, b).is_lt())
        && elements.par_iter().zip(leads).all(|(element, lead)| {
            element.coefficient(lead).is_one()
                && element.monomials().all(|monomial| divisors(monomial) == usize::from(monomial == lead))
        })
}

#[cfg(test)]
mod tests {
    use manin_algebra::Error::Refuted;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::basis::Elements;
    use crate::{Error, Field};

    /// Buchberger's criterion itself, with no pair left out.
    fn all_pairs_reduce(basis: &crate::GroebnerBasis) -> bool {
        let (elements, leads) = (basis.iter().collect::<Vec<_>>(), basis.leading_monomials());
        let multiple = |i: usize, j: usize| {
            let quotient: Vec<u32> =
                leads[i].iter().zip(&leads[j]).map(|(own, other)| other.saturating_sub(*own)).collect();
            (Polynomial::monomial(&quotient).unwrap() * &elements[i]).unwrap()
        };
        let reduces = |i, j| basis.divide(&(multiple(i, j) - multiple(j, i))).unwrap().remainder.is_zero();
        (0..elements.len()).all(|i| (0..i).all(|j| reduces(i, j)))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        /// The certifier shares its criteria with F4, so a fault in them would hide itself. Here the leading
        /// monomials have many equal and dividing lcms, and few have tails, so that most failures are of one pair.
        #[test]
        fn the_criteria_leave_out_no_pair_that_matters(
            terms in vec((vec(0..4usize, 3..=4), prop::option::weighted(0.25, vec(0..4usize, 2))), 2..=7)
        ) {
            let order = MonomialOrder::grevlex(4);
            let exponents = |factors: &[usize]| (0..4).map(|i| factors.iter().filter(|&&f| f == i).count() as u32).collect::<Vec<_>>();
            let mut terms: Vec<_> = terms.iter().map(|(lead, tail)| (exponents(lead), tail.as_deref().map(exponents))).collect();
            terms.sort_by(|a, b| order.compare(&a.0, &b.0));
            let mut leads: Vec<Vec<u32>> = Vec::new();
            let mut elements = Vec::new();
            for (lead, tail) in terms {
                if !leads.iter().any(|other| divides(other, &lead)) {
                    elements.push([&lead].into_iter().chain(&tail).map(|monomial| Polynomial::monomial(monomial).unwrap()).sum());
                    leads.push(lead);
                }
            }
            let unit = |i: usize| (0..elements.len()).map(|j| if i == j { Polynomial::one(4) } else { Polynomial::zero(4) }).collect();
            let matrix = (0..elements.len()).map(unit).collect();
            let ideal = Ideal::new(Field::Rationals, order, &elements)?;
            let claim = Cofactors { basis: ideal.with_elements(Elements::Exact(elements)), matrix };
            prop_assert_eq!(ideal.certify(&claim).is_ok(), all_pairs_reduce(&claim.basis));
        }
    }

    #[test]
    fn each_kind_of_wrong_basis_is_refuted() {
        let parse =
            |texts: &[&str]| texts.iter().map(|text| Polynomial::parse(text, &["x", "y"]).unwrap()).collect::<Vec<_>>();
        let ideal = Ideal::new(Field::Rationals, MonomialOrder::grevlex(2), &parse(&["x*y - 1", "x^2 - y"])).unwrap();
        let verdict = |elements: &[&str], matrix: &[[&str; 2]]| {
            let basis = ideal.with_elements(Elements::Exact(parse(elements)));
            ideal.certify(&Cofactors { basis, matrix: matrix.iter().map(|row| parse(row)).collect() })
        };
        let refuted = |fault| Err(Error::Algebra(Refuted(fault)));
        let cofactors = [["x", "-y"], ["1", "0"], ["0", "1"]];
        assert_eq!(verdict(&["y^2 - x", "x*y - 1", "x^2 - y"], &cofactors), Ok(()));
        assert_eq!(
            verdict(&["y^2 - 2x", "x*y - 1", "x^2 - y"], &cofactors),
            refuted("the cofactors do not give the element")
        );
        assert_eq!(
            verdict(&["x*y - 1", "x^2 - y"], &cofactors[1..]),
            refuted("an S-polynomial does not reduce to zero")
        );
        assert_eq!(verdict(&["x^2 - y"], &cofactors[2..]), refuted("a generator does not reduce to zero"));
        assert_eq!(
            verdict(&["y^2 - x", "x*y - 1", "x^2 + x*y - y - 1"], &cofactors),
            refuted("the basis is not reduced")
        );
    }
}
