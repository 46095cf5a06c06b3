import type { SyntaxNode } from "unbash";
import { enclosing, type NodeOf, type Tree } from "../posix/tree.js";

const evaluates = "evaluates text as arithmetic, which can run commands";

/** Why a construct may not run even if every command in it is allowed. A clause that follows the construct's text. */
export function objectionTo(node: SyntaxNode, tree: Tree): string | undefined {
  switch (node.type) {
    case "Function":
      return "defines a function, which can stand in for an allowed command";
    case "Coproc":
    case "Select":
      return "waits for input that would never come";
    case "Statement":
      return node.background ? "runs in the background, and could change files after they were checked" : undefined;
    case "ArithmeticCommand":
    case "ArithmeticFor":
    case "TestCommand":
      return evaluates;
    case "ArithmeticExpansion":
      return /^\$\(\([\d\s+\-*/%()]*\)\)$/.test(node.text) ? undefined : evaluates;
    case "Assignment":
      return node.index || node.value.type === "ArrayValue" ? evaluates : undefined;
    case "ParameterExpansion":
      return objectionToExpansion(node);
    case "CommandExpansion":
    case "ProcessSubstitution":
      return node.script && /^(`|[$<>]\()/.test(node.text) ? undefined : "is a substitution that can't be checked";
    case "For":
      return isPrivateName(node.name.text) ? undefined : "needs a lower-case loop variable that no program reads";
    case "FileDescriptorVariable":
      return "sets a variable, which can change what an allowed command runs";
    case "LocaleString":
      return "is replaced by a translation, which can't be checked";
    case "HereDoc":
      return isPlainHereDocument(node) ? undefined : "needs a plain delimiter, a closing line and no continuations";
    case "SingleQuoted":
    case "AnsiCQuoted":
      return /[$`]/.test(node.value) && [...enclosing(tree, node)].some(({ type }) => type === "ParameterExpansion")
        ? "is quoted inside ${...}, where quotes don't always stop a substitution"
        : undefined;
    default:
      return undefined;
  }
}

function objectionToExpansion({ parameter, prefix, index, operation }: NodeOf<"ParameterExpansion">) {
  if (index || prefix === "!" || operation?.type === "Slice") return evaluates;
  if (operation?.type === "Default" && operation.operator.endsWith("=")) {
    return "sets a variable, which can change what an allowed command runs";
  }
  const isPlain = !operation || ["Default", "Remove", "Replace", "CaseModification"].includes(operation.type);
  return isPlain && /^(\w+|[@*#?$!-])$/.test(parameter) ? undefined : "is an expansion that can't be checked";
}

/** A loop variable that is already exported, such as PATH or https_proxy, would reach the commands in the loop. */
function isPrivateName(name: string): boolean {
  return /^[a-z_][a-z\d_]*$/.test(name) && !/^npm_|_proxy$/.test(name);
}

function isPlainHereDocument({ delimiter, body, closing }: NodeOf<"HereDoc">): boolean {
  if (!delimiter || !closing || !/^(['"]?)[\w.-]+\1$/.test(delimiter.text)) return false;
  return delimiter.quoted || !body.text.includes("\\\n");
}
