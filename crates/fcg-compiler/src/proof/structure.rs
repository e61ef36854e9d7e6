//! Step 1: the positional structure of a schema.

use fcg_tables::{FieldId, Rows, Slot};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::run::Run;

index_vec::define_index_type! {
    /// Counts the positions of one schema from the left.
    pub(crate) struct PositionId = u32;
}

/// A schema as a regular expression over positions, such as `(F) (v) nex* (v') obj^2 pobj*`.
#[derive(Debug, Default)]
pub(super) struct PositionalStructure {
    /// Each position with its occurrence index.
    pub positions: IndexVec<PositionId, Slot>,
    extents: FxHashMap<FieldId, Run<PositionId>>,
}

/// Expands the field structure rules from `schema` down. That ends, since no field is recursive.
pub(super) fn positional_structure(fields: &Rows<Slot>, schema: FieldId) -> PositionalStructure {
    let mut structure = PositionalStructure::default();
    structure.expand(fields, Slot { field: schema, min: 1, max: 1 });
    structure
}

impl PositionalStructure {
    fn expand(&mut self, fields: &Rows<Slot>, slot: Slot) {
        let start = self.positions.next_idx();
        match &fields[slot.field] {
            [] => _ = self.positions.push(slot),
            subfields => subfields.iter().for_each(|&subfield| self.expand(fields, subfield)),
        }
        self.extents.insert(slot.field, Run { start, end: self.positions.next_idx() });
    }

    /// The positions that a field covers: none, if the schema lacks it.
    pub fn extent(&self, field: FieldId) -> Run<PositionId> {
        self.extents.get(&field).copied().unwrap_or(Run::empty())
    }

    pub fn whole(&self) -> Run<PositionId> {
        Run::before(self.positions.next_idx())
    }
}

#[cfg(test)]
mod tests {
    use fcg_runtime::Grammar;

    use super::*;
    use crate::Compiler;

    #[test]
    fn the_papers_clause_has_the_positions_that_the_tables_give() {
        let source = "schema Clause = (F) NexF ContF; field NexF = (v) nex*;
            field ContF = (v') ObjF adv*; field ObjF = obj^2 pobj* (comp);
            category S uses Clause;";
        let compiled = Compiler::new().compile_str("clause.fcg", source).unwrap();
        let grammar = Grammar::from_bytes(compiled.bytes()).unwrap();
        let phrases = &grammar.tables().phrases;
        let field = |name| phrases.field_names.iter().position(|known| known == name).unwrap();

        let structure = positional_structure(&phrases.fields, field("Clause") as FieldId);
        let under = |name| {
            let extent = structure.extent(field(name) as FieldId).iter();
            Vec::from_iter(extent.map(|at| &phrases.field_names[structure.positions[at].field]))
        };

        assert_eq!(under("Clause"), ["F", "v", "nex", "v'", "obj", "pobj", "comp", "adv"]);
        assert_eq!(under("ObjF"), ["obj", "pobj", "comp"]);
        assert_eq!(structure.positions.raw, phrases.positions(field("Clause") as FieldId));
    }
}
