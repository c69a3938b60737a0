import { clike, cpp, csharp } from '@codemirror/legacy-modes/mode/clike'
import { json } from '@codemirror/legacy-modes/mode/javascript'
import { toml } from '@codemirror/legacy-modes/mode/toml'
import { verilog } from '@codemirror/legacy-modes/mode/verilog'
import { vhdl } from '@codemirror/legacy-modes/mode/vhdl'
import type { Language } from '../language'

export default [
  { files: /\.toml$/i, parser: toml },
  { files: /\.jsonl?$/i, parser: json },
  { files: /\.[ch](pp)?$/i, parser: cpp },
  { files: /\.cs$/i, parser: csharp },
  { files: /\.s?v$/i, parser: verilog },
  { files: /\.vhdl?$/i, parser: vhdl },
  { files: /\.(dot|gv)$/i, parser: clike({ name: 'dot', keywords: { digraph: true, subgraph: true, graph: true, node: true, edge: true } }) },
] satisfies Language[]
