//! `hodge`.

use manin_algebra::Polynomial;
use manin_brieskorn::{Module, Subject, Tame};
use manin_hodge::{Elimination, GradedMatrix, HodgeCertifier, HodgeStructure, Kind, Level, Pivots};

use super::Result;
use super::sheet::{Class, Sheet, read_form};
use crate::question::{self, Basis, Hodge};
use crate::report::{Cells, Piece, Ring, Value};

/// A structure, and its certifier if answers are to be proved.
struct Prover<'a> {
    structure: &'a HodgeStructure,
    certifier: Option<HodgeCertifier<'a>>,
}

impl Prover<'_> {
    fn prove(&self, proof: impl FnOnce(&HodgeCertifier) -> manin_hodge::Result<()>) -> Result {
        Ok(self.certifier.as_ref().map_or(Ok(()), proof)?)
    }
}

impl Sheet<'_> {
    pub(super) fn hodge(&mut self, options: &Hodge) -> Result {
        let pivots = if options.pivots == question::Pivots::First { Pivots::First } else { Pivots::Diagonal };
        let module = options.module.map_or(Module::H2, Module::from);
        let values = self.values(&options.at)?;
        let (structure, tame) = match (self.subject, &values[..]) {
            (Subject::Tame(tame), [Some(value)]) => {
                (HodgeStructure::of_fibre(tame, value.clone(), pivots)?, Some(tame))
            }
            (Subject::Tame(tame), _) => (HodgeStructure::of(tame, pivots)?, Some(tame)),
            (Subject::Family(_), _) => (HodgeStructure::of_family(&self.family(&values)?, pivots)?, None),
        };
        if tame.is_none() {
            self.report.lacks_proof("answers about a family, which are found at random points");
        }
        let certifier = (self.manner.certify && tame.is_some()).then(|| HodgeCertifier::new(&structure)).transpose()?;
        let prover = Prover { structure: &structure, certifier };

        self.add_basis();
        self.report.add("d_beta", Value::counts(structure.d_beta())).label("d_beta").export();
        if options.basis.is_some() || options.cycles {
            self.add_module(module);
        }
        match options.basis {
            None => self.add_pieces(&structure, None),
            Some(Basis::Local) => self.add_local_basis(&prover, module)?,
            Some(Basis::Global) => self.add_global_basis(&prover, module)?,
        }
        if options.cycles {
            self.add_cycle_conditions(&prover, module)?;
        }
        if let Some(text) = &options.form {
            let form = read_form(self.fibration, text, options.module).map_err(|error| self.in_form(error))?;
            let level = structure.level(&form)?;
            prover.prove(|certifier| certifier.level(&form, &level))?;
            self.add_form(text);
            self.add_level(level);
        }
        let fixed = |question| tame.ok_or(manin_hodge::Error::NeedsFixedPolynomial(question));
        if options.show_elimination {
            let elimination = structure.elimination()?;
            prover.prove(|certifier| certifier.elimination(&elimination))?;
            self.add_elimination(fixed("the elimination")?, elimination)?;
        }
        if !options.ge.is_empty() {
            self.add_row_operations(fixed("GE")?, &options.ge)?;
        }
        Ok(())
    }

    fn add_local_basis(&mut self, prover: &Prover, module: Module) -> Result {
        let basis = prover.structure.local_basis(module)?;
        prover.prove(|certifier| certifier.local_basis(module, &basis))?;
        let classes = |piece: Vec<manin_brieskorn::Coordinates>| {
            piece.into_iter().map(|form| Class::new(form.denominator, form.numerators)).collect()
        };
        self.add_pieces(prover.structure, Some(basis.into_iter().map(classes).collect()));
        Ok(())
    }

    fn add_global_basis(&mut self, prover: &Prover, module: Module) -> Result {
        let basis = prover.structure.global_basis(module)?;
        prover.prove(|certifier| certifier.global_basis(module, &basis))?;
        let classes =
            |piece: Vec<Vec<Polynomial>>| piece.into_iter().map(|form| Class::new(Polynomial::one(1), form)).collect();
        self.add_pieces(prover.structure, Some(basis.pieces.into_iter().map(classes).collect()));
        let verdict = if basis.obstruction.is_one() {
            "the forms are a basis of the module"
        } else {
            self.report.lacks_proof("that no compatible basis exists at the roots of the obstruction");
            "the module has no compatible basis; the forms are one away from the roots of the obstruction"
        };
        self.report.add("obstruction", Value::polynomial(Ring::Base, basis.obstruction)).label("Obstruction").export();
        self.report.show("So", Value::word(verdict));
        Ok(())
    }

    /// Adds each piece with its monomials, and with its forms if there are some.
    fn add_pieces(&mut self, structure: &HodgeStructure, forms: Option<Vec<Vec<Class>>>) {
        let mut records = Vec::new();
        let mut table = Vec::new();
        for (i, piece) in structure.pieces().iter().enumerate() {
            let (weight, hodge) = (piece.weight, piece.hodge);
            let monomials = piece.indices.iter().map(|&index| self.fibration.basis()[index].clone()).collect();
            let monomials = Value::List(Cells::Monomials(monomials));
            self.report.assign(format!("I_{weight}_{hodge}"), monomials.clone());
            let mut fields = vec![
                ("weight", Value::count(weight)),
                ("hodge", Value::count(hodge)),
                ("monomials", monomials.clone()),
            ];
            let mut values = vec![monomials];
            if let Some(classes) = forms.as_ref().map(|forms| &forms[i]) {
                let assign =
                    |(j, class): (usize, &Class)| class.assign(&mut self.report, &format!("pieces_{i}_forms_{j}"));
                fields.push(("forms", Value::Sequence(classes.iter().enumerate().map(assign).collect())));
                values = classes.iter().map(|class| class.shown.clone()).collect();
            }
            records.push(Value::record(fields));
            table.push(Piece { weight, hodge, values });
        }
        self.report.add("pieces", Value::Sequence(records));
        self.report
            .show(if forms.is_some() { "Compatible basis" } else { "Monomials of the pieces" }, Value::Pieces(table));
    }

    fn add_cycle_conditions(&mut self, prover: &Prover, module: Module) -> Result {
        const LABEL: &str = "Vanishes on Hodge cycles";
        let forms = prover.structure.hodge_cycle_conditions(module)?;
        prover.prove(|certifier| certifier.hodge_cycle_conditions(module, &forms))?;
        if forms.is_empty() {
            self.report.show(LABEL, Value::words(&[]));
        }
        let mut records = Vec::new();
        for (i, form) in forms.into_iter().enumerate() {
            let class = Class::new(form.denominator, form.numerators);
            records.push(class.assign(&mut self.report, &format!("cycle_conditions_{i}")));
            self.report.show(LABEL, class.shown);
        }
        self.report.add("cycle_conditions", Value::Sequence(records));
        Ok(())
    }

    fn add_level(&mut self, level: Level) {
        let mut fields = Vec::new();
        let mut add = |key: &'static str, label: &str, value: Value| {
            let entry = self.report.show(label, value.clone());
            if key != "kind" {
                entry.symbol(format!("level_{key}"));
            }
            fields.push((key, value));
        };
        add("hodge", "Largest k with it in F^k", Value::count_or_null(level.hodge));
        add("weight", "Least m with it in W_m", Value::count_or_null(level.weight));
        if let Some(kind) = level.kind {
            let name = match kind {
                Kind::First => "first",
                Kind::Second => "second",
                Kind::Third => "third",
            };
            add("kind", "Kind", Value::word(name));
        }
        add("residue_order", "Derivatives to kill residues", Value::count(level.residue_order));
        self.report.add("level", Value::record(fields));
    }

    fn add_elimination(&mut self, tame: &Tame, elimination: Elimination) -> Result {
        let graded = |matrix: GradedMatrix| Value::matrix(Ring::Graded, tame.basis().len(), matrix.numerators());
        self.report.add("a_f", graded(GradedMatrix::a_f(tame)?)).label("A_F").symbol("A_F");
        self.report.add("a_t", graded(GradedMatrix::a_t(tame)?)).label("A_t").symbol("A_t");
        let mut records = Vec::new();
        for (i, pivot) in elimination.pivots.into_iter().enumerate() {
            let numerator = Value::polynomial(Ring::Base, pivot.numerator.clone());
            let denominator = Value::polynomial(Ring::Base, pivot.denominator.clone());
            self.report.assign(format!("pivots_{i}_numerator"), numerator.clone());
            self.report.assign(format!("pivots_{i}_denominator"), denominator.clone());
            records.push(Value::record([
                ("row", Value::count(pivot.row)),
                ("column", Value::count(pivot.column)),
                ("power", Value::count(pivot.power)),
                ("numerator", numerator),
                ("denominator", denominator),
            ]));
            let label = format!("Pivot ({}, {}) over x0^{}", pivot.row, pivot.column, pivot.power);
            self.report.show(label, Value::Quotient(pivot.numerator, pivot.denominator));
        }
        self.report.add("pivots", Value::Sequence(records));
        for (key, label, set) in [
            ("excluded", "Excluded values", elimination.excluded),
            ("excluded_critical", "Of those, critical", elimination.critical),
            ("excluded_other", "Of those, not critical", elimination.other),
        ] {
            self.report.add(key, Value::polynomial(Ring::Base, set)).label(label).export();
        }
        Ok(())
    }

    fn add_row_operations(&mut self, tame: &Tame, operations: &[[usize; 3]]) -> Result {
        let mut matrix = GradedMatrix::a_t(tame)?;
        let excluded = operations.iter().map(|&[source, target, column]| matrix.eliminate(source, target, column));
        let excluded = excluded.collect::<manin_hodge::Result<Vec<_>>>()?;
        let parts = [
            ("matrix", "A_t after GE", Value::matrix(Ring::Graded, tame.basis().len(), matrix.numerators())),
            ("denominators", "Denominators of its rows", Value::polynomials(Ring::Base, matrix.denominators())),
            ("excluded", "Excluded by each GE", Value::polynomials(Ring::Base, excluded)),
        ];
        for (key, label, value) in &parts {
            self.report.show(*label, value.clone()).symbol(format!("ge_{key}"));
        }
        self.report.add("ge", Value::record(parts.map(|(key, _, value)| (key, value))));
        self.report.lacks_proof("the cancellation of common factors after GE");
        Ok(())
    }
}
