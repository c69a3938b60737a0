import type { LucideIcon } from 'lucide-react'
import { useEffect, useRef } from 'react'
import { attempt } from '@/ui'

/** Something that the palette, a key or a native menu can do. */
export interface Command {
  id: string
  title: string
  icon?: LucideIcon
  /** Such as "Mod+K" or "Alt+1"; Mod is Ctrl, or ⌘ on a Mac. */
  keys?: string
  /** A few words beside the title. */
  detail?: string
  /** Holding its keys down runs it again and again. */
  repeatable?: boolean
  run: () => unknown
}

const sources = new Set<{ current: Command[] }>()

/** Offers commands for as long as the component is shown. */
export function useCommands(commands: Command[]): void {
  const latest = useRef(commands)
  useEffect(() => {
    latest.current = commands
  })
  useEffect(() => {
    sources.add(latest)
    return () => void sources.delete(latest)
  }, [])
}

export function offeredCommands(): Command[] {
  return [...sources].flatMap((source) => source.current)
}

export function runCommand(id: string): void {
  const command = offeredCommands().find((offered) => offered.id === id)
  if (command) void attempt(command.run)
}

const onMac = navigator.userAgent.includes('Mac')

export function showKeys(keys: string): string {
  return keys.replace('Mod+', onMac ? '⌘' : 'Ctrl+')
}

function keysOf(event: KeyboardEvent): string {
  const key = /^Digit(\d)$/.exec(event.code)?.[1] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key)
  return [(onMac ? event.metaKey : event.ctrlKey) && 'Mod', event.altKey && 'Alt', event.shiftKey && 'Shift', key].filter(Boolean).join('+')
}

addEventListener(
  'keydown',
  (event) => {
    // A Mac types brackets with Alt and a digit.
    const typing = onMac && event.altKey && (event.target as HTMLElement).closest('input, textarea, [contenteditable]')
    if (typing || !event.key || document.querySelector('dialog[open]')) return
    const keys = keysOf(event).replace('Mod+Shift+P', 'Mod+K')
    const command = offeredCommands().find((offered) => offered.keys === keys)
    if (!command) return
    event.preventDefault()
    event.stopPropagation()
    if (!event.repeat || command.repeatable) void attempt(command.run)
  },
  { capture: true },
)

window.runtime?.EventsOn('command', runCommand)
