mod cfg_import;
mod tagged_input;
