// The first click of a double click often changes what lies under the pointer: the next row's
// Remove button, or Cancel in place of Run. So the second click, and a key that is held down,
// press no button. One that is meant to be pressed in quick succession is marked data-repeatable.

function pressesOnce(target: EventTarget | null): boolean {
  const button = target instanceof Element && target.closest('button, a.button, .menu-backdrop')
  return Boolean(button && !button.closest('[data-repeatable]'))
}

function swallow(event: Event): void {
  event.preventDefault()
  event.stopPropagation()
}

export function ignoreRepeatedClicks(): void {
  addEventListener('click', (event) => event.detail > 1 && pressesOnce(event.target) && swallow(event), { capture: true })
  addEventListener('keydown', (event) => event.repeat && event.key === 'Enter' && pressesOnce(event.target) && swallow(event), { capture: true })
}
