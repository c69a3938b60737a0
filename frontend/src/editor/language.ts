import { StreamLanguage, type StreamParser } from '@codemirror/language'
import type { Extension } from '@codemirror/state'

/** What a file in languages/ exports as its default: a list of these. That is all it takes to add a language. */
export interface Language {
  /** The names of its files. */
  files: RegExp
  parser: StreamParser<unknown>
  /** It also takes the files that no language claims, such as a model with an odd ending. */
  fallback?: boolean
}

const languages = Object.values(import.meta.glob<Language[]>('./languages/*.ts', { eager: true, import: 'default' })).flat()
const defined = new Map(languages.map((language) => [language, StreamLanguage.define(language.parser)]))

const plainText = /\.(txt|log|csv|tsv|fsm|md|sta|tra|lab|[st]rew|vcd|xml|svg)$/i

/** The highlighting for a file's name. */
export function languageOf(name: string): Extension {
  const language = languages.find(({ files }) => files.test(name)) ?? languages.find(({ fallback }) => fallback && !plainText.test(name))
  return (language && defined.get(language)) ?? []
}
