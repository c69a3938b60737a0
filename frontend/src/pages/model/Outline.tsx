import { useState, type ReactNode } from 'react'
import type { editor } from '@/api'
import { go, sourceHref } from '@/shell'
import { classes, Input, VirtualList } from '@/ui'

interface Entry {
  symbol: editor.Symbol
  depth: number
}

function flatten(symbols: editor.Symbol[], depth = 0): Entry[] {
  return symbols.flatMap((symbol) => [{ symbol, depth }, ...flatten(symbol.children ?? [], depth + 1)])
}

export function Outline({ symbols }: { symbols: editor.Symbol[] }): ReactNode {
  const [filter, setFilter] = useState('')
  const [selected, setSelected] = useState<number | null>(null)
  if (symbols.length === 0) return null
  // A model's many constants would hide its structure, so they come last.
  const ordered = symbols.toSorted((a, b) => Number(a.kind === 'constant') - Number(b.kind === 'constant'))
  const entries = flatten(ordered).filter(({ symbol }) => `${symbol.name} ${symbol.kind}`.toLowerCase().includes(filter.toLowerCase()))
  const open = (index: number | null): void => {
    const span = entries[index ?? 0]?.symbol.span
    if (span) go(sourceHref(span.file, span.start.line, span.start.column))
  }
  return (
    <div className="fill model-outline" onKeyDown={(event) => { if (event.key === 'Enter') { event.preventDefault(); open(selected) } }}>
      <header className="row">
        <h2 className="eyebrow">Outline</h2>
        <Input className="grow" aria-label="Filter the outline" placeholder="Filter" value={filter} onChange={(text) => { setFilter(text); setSelected(null) }} />
      </header>
      <VirtualList
        label="Outline" count={entries.length} rowHeight={24} selected={selected} onSelect={setSelected}
        row={(index) => {
          const { symbol, depth } = entries[index] as Entry
          return (
            <span className="row grow" style={{ paddingLeft: filter ? 0 : depth * 12 }} title={symbol.detail} onClick={() => open(index)}>
              <span className={classes('mono grow ellipsis', symbol.children && 'outline-parent')}>{symbol.name}</span>
              <span className="muted outline-kind">{symbol.kind}</span>
            </span>
          )
        }}
      />
    </div>
  )
}
