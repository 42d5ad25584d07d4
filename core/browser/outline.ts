const MAX_TEXT_LENGTH = 300;
const CONTROLS =
  /^(button|link|textbox|searchbox|checkbox|radio|switch|slider|spinbutton|combobox|listbox|option|tab|treeitem|menuitem\w*|DisclosureTriangle)$/;
const LANDMARKS = /^(heading|image|dialog|alertdialog|alert|Iframe|Canvas)$/;
const STATES = new Set(["checked", "disabled", "expanded", "selected", "invalid", "focused"]);

export interface AccessibleNode {
  nodeId: string;
  ignored: boolean;
  backendDOMNodeId?: number;
  childIds?: string[];
  role?: { value: string };
  name?: { value: string };
  value?: { value: unknown };
  properties?: { name: string; value: { value: unknown } }[];
}

function short(text: unknown): string {
  const line = String(text ?? "")
    .replace(/\s+/g, " ")
    .trim();
  return line.length > MAX_TEXT_LENGTH ? `${line.slice(0, MAX_TEXT_LENGTH).toWellFormed()}…` : line;
}

/** The page in reading order, a line for each text and control. The numbers are the browser's ids of the nodes. */
export function outlineOf(nodes: AccessibleNode[]): string[] {
  const byId = new Map(nodes.map((node) => [node.nodeId, node]));
  const lines: string[] = [];
  const stack = nodes.slice(0, 1).map((node) => ({ node, said: "" }));

  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node } = next;
    let { said } = next;
    const role = node.ignored ? "" : (node.role?.value ?? "");
    const [name, value] = [short(node.name?.value), short(node.value?.value)];

    // Text has a number too, since any element can listen for clicks.
    if (role === "StaticText" && name && !said.includes(name)) {
      lines.push(node.backendDOMNodeId ? `[${node.backendDOMNodeId}] ${name}` : name);
    } else if (CONTROLS.test(role) || LANDMARKS.test(role)) {
      const states = (node.properties ?? [])
        .filter((state) => STATES.has(state.name) && String(state.value.value) !== "false")
        .map((state) => `(${state.name})`);
      const words = [
        `[${node.backendDOMNodeId}]`,
        role,
        name && `"${name}"`,
        value && `= "${value}"`,
        ...states,
      ];
      lines.push(words.filter(Boolean).join(" "));
      said = `${name} ${value}`;
    }
    for (const id of node.childIds?.toReversed() ?? []) {
      const child = byId.get(id);
      if (child) stack.push({ node: child, said });
    }
  }
  return lines;
}
