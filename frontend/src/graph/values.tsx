// Guards and commands, in value names.
import type { ReactNode } from 'react'
import type { policy } from '@/api'
import './graph.css'

export function showReadings(list: policy.Reading[], none = 'no command'): string {
  return list.map(({ name, value }) => (name ? `${name}=${value}` : value)).join(' ') || none
}

export function Readings({ list, none = 'No command' }: { list: policy.Reading[]; none?: string }): ReactNode {
  if (list.length === 0) return <span className="muted">{none}</span>
  return (
    <span className="graph-tags">
      {list.map(({ name, value }) => <code key={name} className="graph-reading">{name && `${name}=`}<b>{value}</b></code>)}
    </span>
  )
}

/** Splits at an operator wherever it stands outside all brackets. */
function split(text: string, operator: string): string[] {
  const parts: string[] = []
  let [depth, start] = [0, 0]
  for (const { 0: token, index } of text.matchAll(/[()]| [&|] /g)) {
    depth += Number(token === '(') - Number(token === ')')
    if (depth === 0 && token === ` ${operator} `) {
      parts.push(text.slice(start, index))
      start = index + token.length
    }
  }
  return [...parts, text.slice(start)]
}

function unwrapped(text: string): string {
  let depth = 0
  const firstClosed = text.split('').findIndex((character) => (depth += Number(character === '(') - Number(character === ')')) === 0)
  return firstClosed > 0 && firstClosed === text.length - 1 ? text.slice(1, -1) : text
}

const deepestNesting = 6

function Condition({ text, depth }: { text: string; depth: number }): ReactNode {
  const [alternatives, conjuncts] = [split(text, '|'), split(text, '&')]
  const [parts, word] = alternatives.length > 1 ? [alternatives, 'or'] : [conjuncts, 'and']
  // These operators bind more loosely than the two that it is split at.
  if (parts.length === 1 || depth > deepestNesting || /=>|\?/.test(text)) {
    const [, name, value] = /^(\w+'?(?:[<>!]?=|[<>]| (?:not )?in ))([^&|?]+)$/.exec(text) ?? []
    return <code className="graph-reading">{name ? <>{name}<b>{value}</b></> : text}</code>
  }
  return (
    <div className={`graph-${word}`}>
      {parts.map((part, index) => (
        <div key={index}>
          {index > 0 && <span className="muted small">{word} </span>}
          <Condition text={unwrapped(part)} depth={depth + 1} />
        </div>
      ))}
    </div>
  )
}

/** A guard with its structure laid open. */
export function Guard({ text }: { text: string }): ReactNode {
  return <div>{text === 'true' ? <span className="muted">Any input</span> : <Condition text={text} depth={0} />}</div>
}
