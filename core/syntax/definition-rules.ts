import type { LanguageName } from "./languages.ts";

/** The types of syntax node that matter to an outline. Any other node is skipped, with all that it holds. */
export interface DefinitionRules {
  /** Listed, with the definitions inside. */
  scopes: Set<string>;
  /** Listed, without what is inside. */
  leaves: Set<string>;
  /** Not listed, but looked into. */
  wrappers: Set<string>;
}

function rules(types: Partial<Record<keyof DefinitionRules, string>>): DefinitionRules {
  const setOf = (names = ""): Set<string> => new Set(names.split(/\s+/));
  return {
    scopes: setOf(types.scopes),
    leaves: setOf(types.leaves),
    wrappers: setOf(`ERROR ${types.wrappers ?? ""}`),
  };
}

const javascript = rules({
  scopes: `class_declaration abstract_class_declaration class interface_declaration internal_module module
    variable_declarator assignment_expression pair field_definition public_field_definition`,
  leaves: `function_declaration generator_function_declaration function_signature method_definition
    method_signature abstract_method_signature type_alias_declaration enum_declaration function_expression
    arrow_function`,
  wrappers: `export_statement ambient_declaration expression_statement lexical_declaration variable_declaration
    class_body interface_body statement_block object`,
});

export const DEFINITION_RULES: Record<LanguageName, DefinitionRules> = {
  javascript,
  typescript: javascript,
  tsx: javascript,
  bash: rules({ leaves: "function_definition", wrappers: "if_statement else_clause list" }),
  cpp: rules({
    scopes: "namespace_definition class_specifier struct_specifier union_specifier",
    leaves: `function_definition function_declarator enum_specifier type_definition alias_declaration
      concept_definition preproc_function_def`,
    wrappers: `declaration field_declaration declaration_list field_declaration_list template_declaration
      linkage_specification pointer_declarator reference_declarator preproc_if preproc_ifdef preproc_else
      preproc_elif`,
  }),
  csharp: rules({
    scopes:
      "namespace_declaration class_declaration struct_declaration interface_declaration record_declaration",
    leaves: `file_scoped_namespace_declaration method_declaration constructor_declaration property_declaration
      enum_declaration delegate_declaration local_function_statement`,
    wrappers: "declaration_list global_statement preproc_if preproc_else preproc_elif",
  }),
  css: rules({ scopes: "media_statement", leaves: "rule_set keyframes_statement", wrappers: "block" }),
  go: rules({
    scopes: "type_spec",
    leaves: "function_declaration method_declaration type_alias method_elem",
    wrappers: "type_declaration interface_type",
  }),
  java: rules({
    scopes: "class_declaration interface_declaration enum_declaration record_declaration",
    leaves: "method_declaration constructor_declaration annotation_type_declaration",
    wrappers: "class_body interface_body enum_body enum_body_declarations",
  }),
  php: rules({
    scopes: "namespace_definition class_declaration interface_declaration trait_declaration enum_declaration",
    leaves: "function_definition method_declaration",
    wrappers: "declaration_list enum_declaration_list compound_statement if_statement",
  }),
  powershell: rules({
    scopes: "class_statement",
    leaves: "function_statement class_method_definition enum_statement",
    wrappers: "statement_list",
  }),
  python: rules({
    scopes: "class_definition",
    leaves: "function_definition type_alias_statement",
    wrappers: "block decorated_definition if_statement elif_clause else_clause try_statement except_clause",
  }),
  ruby: rules({
    scopes: "class module singleton_class",
    leaves: "method singleton_method",
    wrappers: "body_statement call argument_list",
  }),
  rust: rules({
    scopes: "mod_item impl_item trait_item",
    leaves: `function_item function_signature_item struct_item enum_item union_item type_item const_item
      static_item macro_definition`,
    wrappers: "declaration_list foreign_mod_item",
  }),
};
