//! The questions about one tame polynomial, whose fibres are f = t.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use manin_algebra::internal::ModPoly;
use manin_algebra::{Image, Limit, Polynomial, lift};
use manin_operator::internal::System;

use crate::fibration::Kind;
use crate::modular::{Factored, Plan, Request, Rows};
use crate::{Connection, Coordinates, Discriminant, Family, Fibration, Form, Input, Lattice, Module, Operator, Result};

/// A tame polynomial f. Answers are polynomials in the one variable t.
///
/// Each answer is lifted from its images modulo random primes, and checked at fresh ones. A
/// [`Certifier`](crate::Certifier) proves it. Every method may fail with a limit or a cancellation.
///
/// ```
/// use manin_brieskorn::Tame;
///
/// let f = Tame::parse("x*y*(x + y - 1)")?;
/// let operator = f.picard_fuchs(&f.form("1")?)?;
/// let coefficients: Vec<_> = operator.coefficients.iter().map(|p| p.to_text(&["t"])).collect();
/// assert_eq!(coefficients, ["6", "54*t + 1", "27*t^2 + t"]);
/// # Ok::<(), manin_brieskorn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tame {
    fibration: Fibration,
    lattice: Arc<OnceLock<Lattice>>,
}

impl Deref for Tame {
    type Target = Fibration;

    fn deref(&self) -> &Fibration {
        &self.fibration
    }
}

impl Tame {
    pub(crate) fn new(fibration: Fibration) -> Self {
        Self { fibration, lattice: Arc::default() }
    }

    /// Reads a polynomial, finding its variables and weights. An [`Input`] has more choices.
    ///
    /// # Errors
    /// As [`Input::tame`].
    pub fn parse(text: &str) -> Result<Self> {
        Input::new().tame(text)
    }

    /// The family f − t, whose answers can be evaluated at a point.
    pub fn to_family(&self) -> Family {
        let (mut fibration, ring) = (self.fibration.clone(), self.f.variables + 1);
        fibration.kind = Kind::Affine;
        fibration.f.numerator = &self.f.numerator - &Polynomial::variable(ring, ring - 1);
        fibration.f.denominator = Polynomial::one(ring);
        Family::unchecked(fibration)
    }

    /// The lattice, which is kept for later calls.
    #[doc(alias = "A_f")]
    pub fn lattice(&self) -> Result<&Lattice> {
        if let Some(lattice) = self.lattice.get() {
            return Ok(lattice);
        }
        let plan = Plan::new(self, Request::lattice(Rows::Whole, Module::H2))?;
        let lifted = lift(&self.context, "lattice", &plan, |draw| {
            let entries = plan.modulo(draw.field())?.sparse_lattice()?;
            let mut image = Image::new(entries.iter().flat_map(|entry| entry.0).collect());
            // The last rows have the lowest degrees and the simplest numbers.
            image.push(entries.iter().rev().map(|entry| entry.1));
            Ok(image)
        })?;
        let places: Vec<[usize; 3]> =
            lifted.label().as_chunks::<3>().0.iter().map(|place| place.map(|i| i as usize)).collect();
        let mut t_action = vec![Vec::new(); places.last().map_or(0, |place| place[0] + 1).max(2)];
        t_action[1] = self.a_beta().into_iter().enumerate().map(|(i, a)| (i, i, a)).collect();
        for ([level, row, column], value) in places.into_iter().zip(lifted.into_numbers().into_iter().flatten().rev()) {
            t_action[level].push((row, column, value));
        }
        t_action[1].sort_by_key(|entry| (entry.0, entry.1));
        t_action.truncate(if self.milnor_number() == 0 { 0 } else { t_action.len() });
        Ok(self.lattice.get_or_init(|| Lattice { t_action }))
    }

    /// The characteristic and minimal polynomials of multiplication by f in the Milnor algebra. Their
    /// roots are the critical values.
    #[doc(alias = "S")]
    pub fn discriminant(&self) -> Result<Discriminant> {
        let plan = Plan::new(self, Request::multiplication(Rows::Split))?;
        let unit = plan.sector_of_one();
        let lifted = lift(&self.context, "discriminant", &plan, |draw| {
            // The last element of its sector is the monomial 1, whose minimal polynomial is that of f.
            let sectors = plan.modulo(draw.field())?.at(&[])?;
            let factors: Vec<Vec<ModPoly>> = sectors
                .iter()
                .map(|sector| sector.lattice[0].cyclic_factors(sector.size().saturating_sub(1)))
                .collect();
            let characteristic = ModPoly::product(draw.field(), factors.iter().flatten());
            let mut image = Image::of_polynomials([&characteristic]);
            if let Some(minimal) = factors[unit].first().filter(|minimal| **minimal != characteristic) {
                image.push_polynomials([minimal]);
            }
            Ok(image)
        })?;
        let mut polynomials = lifted.into_polynomials(1).concat();
        let characteristic = polynomials.swap_remove(0);
        Ok(Discriminant { minimal: polynomials.pop().unwrap_or_else(|| characteristic.clone()), characteristic })
    }

    /// The polynomials p_β with form = Σ p_β(t)·ω_β in H″, or Σ p_β(t)·η_β in H′.
    #[doc(alias = "linear", alias = "linearp")]
    pub fn reduce(&self, form: &Form) -> Result<Vec<Polynomial>> {
        let Coordinates { denominator, numerators, .. } = self.nabla(form, 0)?;
        let scale = denominator.leading_coefficient().recip();
        Ok(numerators.iter().map(|numerator| numerator.scaled(&scale)).collect())
    }

    /// The coordinates of ∇^`order` of a form.
    pub fn nabla(&self, form: &Form, order: usize) -> Result<Coordinates> {
        Limit::Exponent.check(order as u128, self.context.limits().exponent)?;
        let plan = Plan::new(self, Request::form(self, Rows::Reached, form)?)?;
        let lifted = lift(&self.context, "coordinates", &format_args!("order {order}, {plan}"), |draw| {
            let sector = plan.modulo(draw.field())?.whole_at(&[])?;
            let (one, row) = (ModPoly::one(draw.field()), sector.coordinates_in_t()?);
            Ok(Image::of_polynomials(Factored::new(&sector)?.nabla(&self.context, draw, one, &row, order)?.parts()))
        })?;
        Ok(Coordinates::scatter(self.basis().len(), &plan.indices()[0], lifted.into_fraction(1)?))
    }

    /// The matrix of ∇ in the basis of a module. It has about μ³ coefficients.
    #[doc(alias = "nablamat")]
    pub fn connection(&self, module: Module) -> Result<Connection> {
        let size = self.milnor_number() as usize;
        self.context.limits().check_residues(&[size, size])?;
        let plan = Plan::new(self, Request::lattice(Rows::Split, module))?;
        let lifted = lift(&self.context, "connection", &plan, |draw| {
            let sectors = plan.modulo(draw.field())?.at(&[])?;
            let systems = sectors.iter().map(Factored::new).collect::<manin_algebra::Result<Vec<_>>>()?;
            let mut denominator = ModPoly::one(draw.field());
            for system in &systems {
                denominator = denominator.lcm(&system.denominator(&self.context, draw)?);
            }
            plan.check_memory(4 * denominator.length())?;
            let mut image = Image::of_polynomials([&denominator]);
            for system in &systems {
                system.expand(&self.context, &denominator, &mut image)?;
            }
            Ok(image)
        })?;
        Ok(Connection::from_blocks(size, &plan.indices(), lifted.into_fraction(1)?))
    }

    /// The operator of least order that kills a form, and so all its periods.
    #[doc(alias = "PFeq")]
    pub fn picard_fuchs(&self, form: &Form) -> Result<Operator> {
        let plan = Plan::new(self, Request::form(self, Rows::Reached, form)?)?;
        Ok(Operator::lift(&self.context, "operator", &plan, |draw| {
            let sector = plan.modulo(draw.field())?.whole_at(&[])?;
            let (one, row) = (ModPoly::one(draw.field()), sector.coordinates_in_t()?);
            Factored::new(&sector)?.picard_fuchs(&self.context, draw, one, &row)
        })?)
    }
}
