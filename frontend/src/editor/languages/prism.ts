import type { StreamParser } from '@codemirror/language'
import type { Language } from '../language'

const words = (text: string): Set<string> => new Set(text.split(' '))

const keywords = words(
  'dtmc mdp ctmc probabilistic nondeterministic stochastic const global formula label module endmodule rewards endrewards ' +
    'init endinit system endsystem filter multi P Pmin Pmax R Rmin Rmax S E A F G U W X C I',
)
const types = words('int double bool min max floor ceil round pow mod log func')

interface State {
  /** Whether the line's first token is still to come; a bracket there opens an action. */
  first: boolean
  inComment: boolean
}

const parser: StreamParser<State> = {
  name: 'prism',
  startState: () => ({ first: true, inComment: false }),
  languageData: { commentTokens: { line: '//' }, closeBrackets: { brackets: ['(', '[', '{', '"'] } },
  token(stream, state) {
    state.first ||= stream.sol()
    if (stream.eatSpace()) return null
    const first = state.first
    state.first = false
    if (state.inComment || stream.match('/*')) {
      state.inComment = !stream.match(/^.*?\*\//)
      if (state.inComment) stream.skipToEnd()
      return 'comment'
    }
    if (stream.match(/^\/\/.*/)) return 'comment'
    if (stream.match(/^"[^"]*"?/)) return 'string'
    if (first && stream.match(/^\[\s*\w*\s*\]/)) return 'labelName'
    if (stream.match('..')) return null
    if (stream.match(/^(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?/i)) return 'number'
    if (stream.match(/^[A-Za-z_]\w*/)) {
      const word = stream.current()
      if (stream.eat("'")) return 'propertyName'
      if (word === 'true' || word === 'false') return 'bool'
      return keywords.has(word) ? 'keyword' : types.has(word) ? 'typeName' : 'variableName'
    }
    if (stream.match('->')) return 'keyword'
    stream.next()
    return null
  },
}

export default [{ files: /\.(prism|pm|nm|props?|pctl|csl)$/i, parser: parser as StreamParser<unknown>, fallback: true }] satisfies Language[]
