// How the parts of a review are named, and where each can be looked at.
import { Circle, CircleCheck, History, type LucideIcon } from 'lucide-react'
import type { ide, review } from '@/api'
import { href } from '@/shell'
import type { Tone } from '@/ui'
import { awaitsRun, type Subject } from './useReview'

const kinds: Record<review.Kind, string> = {
  state: 'Risk state', edge: 'Edge', constraint: 'Constraint', assumption: 'Assumption', test: 'Test', mutant: 'Mutant', stage: 'Stage',
}

export function subjectName({ kind, id, target }: Subject): string {
  return `${kinds[kind]} ${id}${target ? ` (${target})` : ''}`
}

export function subjectHref({ kind, id, target }: Subject): string {
  const addresses: Record<review.Kind, string> = {
    state: href('graph', { state: id, overlay: 'comments' }),
    edge: href('review', { tab: 'edges', edge: id }),
    constraint: href('review', { tab: 'claims', constraint: id }),
    assumption: href('review', { tab: 'claims', assumption: id }),
    test: href('tests', { test: id }),
    mutant: href('code', { mutant: id, target }),
    stage: href('review', { tab: 'sign-off' }),
  }
  return addresses[kind]
}

export const decisions: Record<review.Decision, { label: string; tone: Tone }> = {
  approved: { label: 'Approved', tone: 'pass' },
  approved_with_remarks: { label: 'Approved with remarks', tone: 'pass' },
  rejected: { label: 'Rejected', tone: 'fail' },
}

export interface EdgeLook {
  label: string
  tone: Tone
  icon: LucideIcon
}

export function edgeLook(whole: ide.Review, edge: review.EdgeStatus): EdgeLook {
  if (!edge.mark) return { label: 'Not reviewed', tone: 'neutral', icon: Circle }
  if (awaitsRun(whole)) return { label: 'Review out of date', tone: 'warn', icon: History }
  return edge.reviewed ? { label: 'Reviewed', tone: 'pass', icon: CircleCheck } : { label: 'Changed since its review', tone: 'warn', icon: History }
}
