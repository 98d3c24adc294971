//! The forms of an integrand that has powers, an exponential or a boundary.

use manin_algebra::internal::Ring;
use manin_algebra::{self as algebra, Polynomial};

use crate::function::lowest_power;
use crate::integrand::{Coefficients, Cycles, Integrand, Level, Point, Term, narrowed, shifted};
use crate::powers::Powers;
use crate::{Error, Result};

impl Integrand {
    /// A product times dx, whose bases have no common factors. Closed cycles may meet the hyperplanes on which it is
    /// regular, unless `cycles` has none that are open.
    pub(crate) fn of_powers(powers: &Powers, cycles: Cycles, ring: &Ring) -> Result<Self> {
        let variables = powers.variables;
        let mut integrand = Self::of_function(&powers.rational_part(ring)?, false, ring)?;
        let regular = integrand.open().to_vec();
        if integrand.support.len() == 1 {
            // There is no pole off the coordinate hyperplanes, so F is 1 and needs no level.
            for form in &mut integrand.forms {
                form.point.pop();
            }
            (integrand.levels, integrand.support, integrand.order) = (Vec::new(), Vec::new(), 0);
            integrand.twists.pop();
        }
        let mut coefficients = Coefficients::new(std::mem::take(&mut integrand.coefficients));
        let in_parameters = |polynomial: &Polynomial| polynomial.select(&(variables..powers.names).collect::<Vec<_>>());
        for (base, exponent) in powers.twisted() {
            if let Some(variable) = (0..variables).find(|&variable| lowest_power(base, variable) > 0) {
                integrand.twists[variable] = Some(coefficients.place(in_parameters(exponent)));
            } else {
                let twist = coefficients.place(-in_parameters(exponent));
                integrand.add_level(
                    Level::Power,
                    Some(twist),
                    shifted(base, &vec![0; variables])?,
                    &mut coefficients,
                )?;
            }
        }
        if let Some(argument) = &powers.exponential {
            let mut function = argument.rational_part(ring)?;
            let mut shift = vec![0; variables];
            for pole in function.poles.drain(..) {
                let variable = (0..variables).find(|&variable| lowest_power(&pole.base, variable) > 0);
                shift[variable.ok_or(Error::Integrand(NOT_LAURENT))?] -= i64::from(pole.order);
            }
            let itself = (vec![0; variables], coefficients.list[0].clone());
            integrand.add_level(
                Level::Exponential,
                None,
                shifted(&function.numerator, &shift)?.into_iter().chain([itself]),
                &mut coefficients,
            )?;
        }
        integrand.coefficients = coefficients.list;
        let is_regular = |variable: &usize| {
            regular.contains(variable)
                && integrand.twists[*variable].is_none()
                && integrand.support.iter().all(|term| term.point[*variable] >= 0)
        };
        integrand.cycles = match cycles {
            Cycles::All { open } => Cycles::All { open: open.into_iter().filter(is_regular).collect() },
            other => other,
        };
        Ok(integrand)
    }

    /// Gives every point one more coordinate, for a factor with some terms.
    fn add_level(
        &mut self,
        level: Level,
        twist: Option<u32>,
        terms: impl IntoIterator<Item = (Vec<i64>, Polynomial)>,
        coefficients: &mut Coefficients,
    ) -> Result<()> {
        for term in self.support.iter_mut().chain(&mut self.forms) {
            term.point.push(0);
        }
        for (exponents, coefficient) in terms {
            let coordinates = exponents.into_iter().chain(vec![0; self.levels.len()]).chain([1]);
            let point: Point = coordinates.map(narrowed).collect::<algebra::Result<_>>()?;
            self.support.push(Term { point, coefficient: coefficients.place(coefficient) });
        }
        self.levels.push(level);
        self.twists.push(twist);
        Ok(())
    }

    /// The product of the rising factorials (s)_q in the form of a point.
    pub(crate) fn rising_factorials(&self, point: &[i32]) -> algebra::Result<Polynomial> {
        let mut product = self.coefficients[0].clone();
        for (twist, &level) in self.twists.iter().zip(point).skip(self.variables) {
            for k in 0..if twist.is_some() { level } else { 0 } {
                product =
                    (product * (&self.coefficients[twist.unwrap_or(0) as usize] + crate::powers::number(k.into())))?;
            }
        }
        Ok(product)
    }
}

const NOT_LAURENT: &str = "the argument of exp must be a Laurent polynomial whose coefficients are polynomials in the parameters; \
    over a domain it must be one after the substitution that makes that the orthant, so its variables must have infinite ranges";
