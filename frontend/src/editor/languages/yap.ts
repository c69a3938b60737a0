import type { StreamParser } from '@codemirror/language'
import type { Language } from '../language'

// Keywords are not case-sensitive.
const words = (text: string): Set<string> => new Set(text.toLowerCase().split(' '))

const blocks = words('settings activity opsit application controlLoop controller factorModel hazardModel hazmod distances weights enum for')
const directives = words(
  'include successor initialState mode item asset alias desc description type role event guard cause update target embodiedBy partOf ' +
    'hasFunction poweredBy detectedBy activatedBy mitigatedBy resumedBy alleviatedBy impacts direct offRepair final mishap accident incident ' +
    'requires requiresOcc requiresMit requiresNot requiresNOf causes prevents excludes permits preventsMit mitPreventsMit',
)

interface State {
  /** What ends the comment or string that the last line left open. */
  closer: '*/' | '"' | null
  depth: number
  previous: string
}

const parser: StreamParser<State> = {
  name: 'yap',
  startState: () => ({ closer: null, depth: 0, previous: '' }),
  languageData: { commentTokens: { line: '//', block: { open: '/*', close: '*/' } }, closeBrackets: { brackets: ['(', '[', '{', '"'] } },
  token(stream, state) {
    if (!state.closer && stream.eatSpace()) return null
    state.closer ??= stream.match('/*') ? '*/' : stream.eat('"') ? '"' : null
    if (state.closer) {
      const style = state.closer === '"' ? 'string' : 'comment'
      if (stream.skipTo(state.closer) && stream.match(state.closer)) state.closer = null
      else stream.skipToEnd()
      return style
    }
    if (stream.match(/^(\/\/|#).*/)) return 'comment'
    const previous = state.previous
    state.previous = ''
    if (stream.match('..')) return null
    if (stream.match(/^(\d+(\.\d+)?|\.\d+)/)) return 'number'
    if (stream.match(/^\.[A-Za-z_]\w*/)) return 'labelName'
    if (stream.match(/^[A-Za-z_]\w*/)) {
      const word = (state.previous = stream.current().toLowerCase())
      if (previous === 'mode') return 'labelName'
      if (previous === 'type' || previous === 'role' || stream.match(/^\.[A-Za-z_]/, false)) return 'typeName'
      if (stream.match(/^\s*=/, false)) return 'propertyName'
      if (word === 'true' || word === 'false') return 'bool'
      return (state.depth === 0 ? blocks : directives).has(word) ? 'keyword' : 'variableName'
    }
    const sign = stream.next()
    state.depth = sign === '{' ? 1 : sign === '}' ? 0 : state.depth
    return null
  },
}

export default [{ files: /\.yap$/i, parser: parser as StreamParser<unknown> }] satisfies Language[]
