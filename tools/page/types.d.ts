// The libraries that the page loads as globals, and what the server sends.

declare const katex: typeof import("katex").default;
declare const dagre: typeof import("@dagrejs/dagre");
declare const Sortable: typeof import("sortablejs");

type Child = Node | string | false | null | undefined | Child[];
type Changes = Record<string, string | string[]>;
type Arrangement = ReturnType<typeof import("../cli/assets/page/arrangement.js").arrangement>;

type Formula = { text: string; latex: string | null };
type Prose = (string | Formula)[];
type Applied = { rule: string; is_rule: boolean };
type Step = Applied & { note: Prose; legend: Formula[]; working: Formula[] };
type Way = Applied & { result: string; needs: number[]; cost: number | null; chosen: boolean };
type GraphClass = { integral: string; text: string; forms: string[]; ways: Way[] };
type Samples = (number | null)[];

interface State {
  name: string;
  version: string;
  error: string | null;
  watched: boolean;
  rules: number;
  strategies: string[];
  strategy: string;
}

interface Solution {
  integral: Formula;
  result: Formula;
  variable: string;
  definite: boolean;
  status: "solved" | "partial" | "unsolved" | "timeout" | "divergent" | "numeric";
  reason: string | null;
  verified: boolean;
  value: string | null;
  error: string | null;
  remarks: Prose[];
  steps: Step[];
  leaves: number;
  work: number;
  ms: number;
}

interface Curves {
  x: number[];
  f: Samples;
  F: Samples;
  complex: boolean;
  parameters: { name: string; latex: string | null; value: number }[];
  bounds: number[] | null;
  antiderivative: string;
}

interface Entry {
  name: string;
  identity: boolean;
  left: Formula;
  right: Formula;
  conditions: Formula[];
  names: Formula[];
  vars: string[];
  tables: Formula[][][];
  method: string[];
  words: string;
}

interface Rule {
  entry: Entry;
  priority: number;
  derivation: Prose;
  view: string[];

  optional: Formula[];
  tactic: Formula[];
  basis: Formula[];

  examples: Formula[];
  sources: string[];
  marks: string[];
  cases: string[];
  helpers: { name: string; note: Prose; source: string | null }[];
  file: string;
  source: string | null;
}

interface Answers {
  read: { latex: string; notes: string[] };
  solve: Solution;
  plot: Curves;
  graph: { classes: GraphClass[]; integrals: number };
  candidates: string[];
  rules: Entry[];
  rule: Rule;
  manifest: string;
}
