//! The operators of products of solutions, of their Wronskians, and of their sections. Each is that of a row under a
//! connection that is made from the one on y, y′, ….

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Arrange, Fraction, ModPoly, on_line};
use manin_algebra::{self as algebra, Context, Limit};

use crate::modular::ModOperator;
use crate::{Operator, Result};

/// The greatest size of such a connection.
const MAX_SIZE: u64 = 1000;

impl Operator {
    /// The least operator of the products of so many solutions.
    ///
    /// # Errors
    /// [`Error::Zero`](crate::Error::Zero), a limit or a cancellation.
    pub fn symmetric_power(&self, count: u32, context: &Context) -> Result<Self> {
        self.power(count, false, context)
    }

    /// The least operator of the Wronskians of so many solutions.
    ///
    /// # Errors
    /// As [`Operator::symmetric_power`].
    pub fn exterior_power(&self, count: u32, context: &Context) -> Result<Self> {
        self.power(count, true, context)
    }

    /// The basis has a product of derivatives for each list of their orders. The row is the first.
    fn power(&self, count: u32, is_alternating: bool, context: &Context) -> Result<Self> {
        let order = self.trimmed()?.order();
        Limit::Degree.check(count.into(), MAX_SIZE)?;
        let mut basis = vec![Vec::<usize>::new()];
        for later in (0..count as usize).rev() {
            let room = if is_alternating { order.saturating_sub(later) } else { order };
            let longer = |list: &Vec<usize>| {
                let least = list.last().map_or(0, |last| last + usize::from(is_alternating));
                (least..room).map(|next| [&list[..], &[next]].concat()).collect::<Vec<_>>()
            };
            basis = basis.iter().flat_map(longer).collect();
            Limit::Degree.check(basis.len() as u128, MAX_SIZE)?;
        }
        let size = basis.len();
        let stage = if is_alternating { "exterior power" } else { "symmetric power" };
        self.lift_from(&count, context, stage, |draw, own| {
            let field = draw.field();
            let mut numerators = vec![ModPoly::zero(field); size * size];
            for (row, list) in basis.iter().enumerate() {
                for place in 0..list.len() {
                    // The highest derivative is −Σ (pₖ/pᵣ)·y⁽ᵏ⁾.
                    let is_highest = list[place] + 1 == order;
                    for next in if is_highest { 0..order } else { list[place] + 1..list[place] + 2 } {
                        let mut image = list.clone();
                        image[place] = next;
                        let exchanges = list[..place].iter().filter(|&&earlier| earlier > next).count();
                        image.arrange();
                        let Ok(column) = basis.binary_search(&image) else { continue };
                        let sign = if is_highest != (is_alternating && exchanges % 2 == 1) { field.neg(1) } else { 1 };
                        numerators[row * size + column]
                            .add_multiple(sign, &own.coefficients()[if is_highest { next } else { order }]);
                    }
                }
            }
            first_row(Fraction { denominator: own.leading().clone(), numerators }, size, draw, context)
        })
    }

    /// An operator in u = t^`stride` that kills the part of each solution that is a function of u. Over the functions of
    /// u, the products tⁱ·y⁽ᵏ⁾ have a connection, and each y(ζ·t) obeys the equation of the first.
    #[doc(hidden)]
    pub fn of_sections(&self, stride: u32, context: &Context) -> Result<Self> {
        let (order, count) = (self.trimmed()?.order(), stride as usize);
        Limit::Degree.check(order as u128 * u128::from(stride), MAX_SIZE)?;
        self.lift_from(&stride, context, "sections", |draw, own| {
            let (field, size) = (draw.field(), order * count);
            let power = |exponent: usize| ModPoly::new(field, [vec![0; exponent], vec![1]].concat());
            let mut fractions = on_line(draw, |u, _| {
                let modulus = &power(count) - &ModPoly::constant(field, u);
                // d/du is t/(stride·u) times d/dt.
                let scale = field.invert(field.mul(stride, u))?;
                let inverse = own.leading().inverse_modulo(&modulus)?;
                let mut matrix = vec![0; size * size];
                for (row, entries) in matrix.chunks_mut(size.max(1)).enumerate() {
                    let (k, i) = (row / count, row % count);
                    for next in if k + 1 == order { 0..order } else { k + 1..k + 2 } {
                        let factor = if k + 1 == order {
                            &ModPoly::zero(field) - &(&own.coefficients()[next] * &inverse)
                        } else {
                            power(0)
                        };
                        let image = &(&factor * &power(i + 1)) % &modulus;
                        for (entry, &own) in entries[next * count..].iter_mut().zip(image.coefficients()) {
                            *entry = field.mul(own, scale);
                        }
                    }
                    entries[row] = field.mul_add(i as u32, scale, entries[row]);
                }
                Ok(vec![matrix])
            })?;
            first_row(fractions.pop().ok_or(Unlucky)?, size, draw, context)
        })
    }
}

/// The operator of the first element of a basis.
fn first_row(
    matrix: Fraction<ModPoly>,
    size: usize,
    draw: &mut algebra::Draw,
    context: &Context,
) -> algebra::Result<ModOperator> {
    let one = ModPoly::one(draw.field());
    if size == 0 {
        return Ok(ModOperator::new(vec![one]));
    }
    let numerators = (0..size).map(|place| ModPoly::constant(draw.field(), (place == 0).into())).collect();
    ModOperator::of_connection(context, draw, [matrix, Fraction { denominator: one, numerators }])
}
