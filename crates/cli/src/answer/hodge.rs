//! `hodge`.

use manin_algebra::Polynomial;
use manin_brieskorn::{Module, Subject, Tame};
use manin_hodge::{Elimination, GradedMatrix, HodgeCertifier, HodgeStructure, Kind, Level, Pivots};

use super::{Answer, Result, read_form};
use crate::args::{BasisKind, HodgeArgs, PivotRule};
use crate::report::{Cells, Ring, Value};
use crate::{Failure, source};

/// Forms as denominator and numerators, piece by piece.
type Forms = Vec<Vec<(Polynomial, Vec<Polynomial>)>>;

impl Answer<'_> {
    pub(super) fn hodge(&mut self, options: &HodgeArgs) -> Result {
        let pivots = if options.pivots == PivotRule::First { Pivots::First } else { Pivots::Diagonal };
        let (values, module) = (self.values(&options.at)?, options.module.map_or(Module::H2, Module::from));
        let (structure, tame) = match (self.subject, &values[..]) {
            (Subject::Tame(tame), [Some(value)]) => {
                (HodgeStructure::of_fibre(tame, value.clone(), pivots)?, Some(tame))
            }
            (Subject::Tame(tame), _) => (HodgeStructure::of(tame, pivots)?, Some(tame)),
            (Subject::Family(_), _) => (HodgeStructure::of_family(&self.family(&values)?, pivots)?, None),
        };
        let certifier = (self.certify && tame.is_some()).then(|| HodgeCertifier::new(&structure)).transpose()?;
        let prove = |proof: &dyn Fn(&HodgeCertifier) -> manin_hodge::Result<()>| certifier.iter().try_for_each(proof);
        self.uncertified
            .extend(tame.is_none().then(|| "answers about a family, which are found at random points".into()));
        self.add_basis();
        self.report.add("d_beta", Value::literals(structure.d_beta())).label("d_beta").export();
        if options.basis.is_some() || options.cycles {
            self.add_module(module);
        }

        match options.basis {
            None => self.add_pieces(&structure, None),
            Some(BasisKind::Local) => {
                let basis = structure.local_basis(module)?;
                prove(&|certifier| certifier.local_basis(module, &basis))?;
                let forms = basis
                    .into_iter()
                    .map(|piece| piece.into_iter().map(|form| (form.denominator, form.numerators)).collect());
                self.add_pieces(&structure, Some(forms.collect()));
            }
            Some(BasisKind::Global) => {
                let basis = structure.global_basis(module)?;
                prove(&|certifier| certifier.global_basis(module, &basis))?;
                let forms = basis
                    .pieces
                    .into_iter()
                    .map(|piece| piece.into_iter().map(|form| (Polynomial::one(1), form)).collect());
                self.add_pieces(&structure, Some(forms.collect()));
                self.add_obstruction(basis.obstruction);
            }
        }
        if options.cycles {
            let forms = structure.hodge_cycle_conditions(module)?;
            prove(&|certifier| certifier.hodge_cycle_conditions(module, &forms))?;
            if forms.is_empty() {
                self.report.add("cycle_conditions", Value::words(&[])).label("Vanishes on Hodge cycles");
            }
            for (i, form) in forms.into_iter().enumerate() {
                let shown = self.add_coordinates(&format!("cycle_conditions/{i}/"), form.denominator, form.numerators);
                self.report.show("Vanishes on Hodge cycles", shown);
            }
        }
        if let Some(text) = options.form.as_deref().map(source::text).transpose()? {
            let form = read_form(self.fibration, &text, options.module.map(Module::from))
                .map_err(|error| Failure::from(error).within("--form"))?;
            let level = structure.level(&form)?;
            prove(&|certifier| certifier.level(&form, &level))?;
            self.report.add("form", Value::word(text.trim())).label("Form");
            self.add_level(level);
        }
        if options.show_elimination {
            let elimination = structure.elimination()?;
            prove(&|certifier| certifier.elimination(&elimination))?;
            tame.into_iter().try_for_each(|tame| self.add_elimination(tame, &elimination))?;
        }
        if !options.ge.is_empty() {
            self.add_row_operations(tame.ok_or(manin_hodge::Error::NeedsFixedPolynomial("GE"))?, &options.ge)?;
        }
        Ok(())
    }

    fn add_pieces(&mut self, structure: &HodgeStructure, forms: Option<Forms>) {
        let (mut table, has_forms, mut forms) = (Vec::new(), forms.is_some(), forms.into_iter().flatten());
        if structure.pieces().is_empty() {
            self.report.add("pieces", Value::words(&[]));
        }
        for (i, piece) in structure.pieces().iter().enumerate() {
            self.report.add(format!("pieces/{i}/weight"), Value::literal(piece.weight));
            self.report.add(format!("pieces/{i}/hodge"), Value::literal(piece.hodge));
            let monomials = Value::List(Cells::Monomials(
                piece.indices.iter().map(|&index| self.fibration.basis()[index].clone()).collect(),
            ));
            self.report
                .add(format!("pieces/{i}/monomials"), monomials.clone())
                .symbol(format!("I_{}_{}", piece.weight, piece.hodge));
            let mut shown = if has_forms { Vec::new() } else { vec![monomials] };
            for (j, (denominator, numerators)) in forms.next().into_iter().flatten().enumerate() {
                shown.push(self.add_coordinates(&format!("pieces/{i}/forms/{j}/"), denominator, numerators));
            }
            if shown.is_empty() {
                self.report.add(format!("pieces/{i}/forms"), Value::words(&[]));
            }
            table.push((piece.weight, piece.hodge, shown));
        }
        self.report.show(if has_forms { "Compatible basis" } else { "Monomials of the pieces" }, Value::Pieces(table));
    }

    fn add_obstruction(&mut self, obstruction: Polynomial) {
        let verdict = if obstruction.is_one() {
            "the forms are a basis of the module"
        } else {
            self.uncertified.push("that no compatible basis exists at the roots of the obstruction".into());
            "the module has no compatible basis; the forms are one away from the roots of the obstruction"
        };
        self.report.add("obstruction", Value::polynomial(Ring::Base, obstruction)).label("Obstruction").export();
        self.report.show("So", Value::word(verdict));
    }

    fn add_level(&mut self, level: Level) {
        self.report.add("level/hodge", Value::optional(level.hodge)).label("Largest k with it in F^k").export();
        self.report.add("level/weight", Value::optional(level.weight)).label("Least m with it in W_m").export();
        if let Some(kind) = level.kind {
            let name = match kind {
                Kind::First => "first",
                Kind::Second => "second",
                Kind::Third => "third",
            };
            self.report.add("level/kind", Value::word(name)).label("Kind");
        }
        self.report
            .add("level/residue_order", Value::literal(level.residue_order))
            .label("Derivatives to kill residues")
            .export();
    }

    fn add_elimination(&mut self, tame: &Tame, elimination: &Elimination) -> Result {
        let size = tame.basis().len();
        self.report
            .add("a_f", Value::matrix(Ring::Graded, size, GradedMatrix::a_f(tame)?.numerators()))
            .label("A_F")
            .symbol("A_F");
        self.report
            .add("a_t", Value::matrix(Ring::Graded, size, GradedMatrix::a_t(tame)?.numerators()))
            .label("A_t")
            .symbol("A_t");
        if size == 0 {
            self.report.add("pivots", Value::words(&[]));
        }
        for (i, pivot) in elimination.pivots.iter().enumerate() {
            self.report.add(format!("pivots/{i}/row"), Value::literal(pivot.row));
            self.report.add(format!("pivots/{i}/column"), Value::literal(pivot.column));
            self.report.add(format!("pivots/{i}/power"), Value::literal(pivot.power));
            self.report
                .add(format!("pivots/{i}/numerator"), Value::polynomial(Ring::Base, pivot.numerator.clone()))
                .export();
            self.report
                .add(format!("pivots/{i}/denominator"), Value::polynomial(Ring::Base, pivot.denominator.clone()))
                .export();
            let label = format!("Pivot ({}, {}) over x0^{}", pivot.row, pivot.column, pivot.power);
            self.report.show(label, Value::Quotient(pivot.numerator.clone(), pivot.denominator.clone()));
        }
        self.report
            .add("excluded", Value::polynomial(Ring::Base, elimination.excluded.clone()))
            .label("Excluded values")
            .export();
        self.report
            .add("excluded_critical", Value::polynomial(Ring::Base, elimination.critical.clone()))
            .label("Of those, critical")
            .export();
        self.report
            .add("excluded_other", Value::polynomial(Ring::Base, elimination.other.clone()))
            .label("Of those, not critical")
            .export();
        Ok(())
    }

    fn add_row_operations(&mut self, tame: &Tame, operations: &[[usize; 3]]) -> Result {
        let mut matrix = GradedMatrix::a_t(tame)?;
        let excluded = operations.iter().map(|&[source, target, column]| matrix.eliminate(source, target, column));
        let excluded = excluded.collect::<manin_hodge::Result<Vec<_>>>()?;
        self.report
            .add("ge/matrix", Value::matrix(Ring::Graded, tame.basis().len(), matrix.numerators()))
            .label("A_t after GE")
            .export();
        self.report
            .add("ge/denominators", Value::polynomials(Ring::Base, matrix.denominators()))
            .label("Denominators of its rows")
            .export();
        self.report.add("ge/excluded", Value::polynomials(Ring::Base, excluded)).label("Excluded by each GE").export();
        self.uncertified.push("the cancellation of common factors after GE".into());
        Ok(())
    }
}
