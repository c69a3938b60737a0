import { ChevronRight, Search } from 'lucide-react'
import { useEffect, useState, type KeyboardEvent, type ReactNode } from 'react'
import { attempt, Modal } from '@/ui'
import { offeredCommands, showKeys, type Command } from './commands'

const mostShown = 60

function matching(commands: Command[], query: string): Command[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean)
  const startsWords = ({ title }: Command): number => words.filter((word) => ` ${title.toLowerCase()}`.includes(` ${word}`)).length
  // Going to a page and running are what people most often want.
  const usual = ({ id }: Command): number => Number(id.startsWith('page.') || id === 'run.all')
  return commands
    .filter(({ title, detail }) => words.every((word) => `${title} ${detail ?? ''}`.toLowerCase().includes(word)))
    .sort((a, b) => startsWords(b) - startsWords(a) || usual(b) - usual(a))
    .slice(0, mostShown)
}

export function Palette({ onClose }: { onClose: () => void }): ReactNode {
  const [commands] = useState(() => offeredCommands().filter(({ id }) => id !== 'palette'))
  const [query, setQuery] = useState('')
  const [index, setIndex] = useState(0)
  const found = matching(commands, query)
  useEffect(() => {
    document.getElementById(`command-${index}`)?.scrollIntoView({ block: 'nearest' })
  }, [index])

  const run = (command: Command | undefined): void => {
    if (!command) return
    onClose()
    void attempt(command.run)
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step) setIndex((index + step + found.length) % Math.max(1, found.length))
    else if (event.key === 'Enter') run(found[index])
    else return
    event.preventDefault()
  }
  return (
    <Modal label="Command palette" className="palette" width={560} onClose={onClose}>
      <div className="palette-backdrop" onClick={onClose} />
      <div className="row palette-search">
        <Search className="muted" />
        <input
          className="grow" role="combobox" aria-label="Command" aria-expanded aria-controls="commands" placeholder="Type a command or a page" spellCheck={false}
          aria-activedescendant={found[index] && `command-${index}`} value={query} onKeyDown={onKeyDown}
          onChange={(event) => { setQuery(event.target.value); setIndex(0) }}
        />
      </div>
      <div id="commands" role="listbox" aria-label="Commands" hidden={found.length === 0}>
        {found.map((command, at) => {
          const Icon = command.icon ?? ChevronRight
          return (
            <div key={command.id} id={`command-${at}`} className="row" role="option" aria-selected={at === index} onClick={() => run(command)} onPointerMove={() => setIndex(at)}>
              <Icon className="muted" />
              <span className="ellipsis">{command.title}</span>
              <span className="grow muted small ellipsis">{command.detail}</span>
              {command.keys && <kbd>{showKeys(command.keys)}</kbd>}
            </div>
          )
        })}
      </div>
      {found.length === 0 && <p className="muted padded">Nothing matches.</p>}
    </Modal>
  )
}
