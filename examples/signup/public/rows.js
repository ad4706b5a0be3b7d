// A new row only needs an index above the others. Gaps left by removed rows close up when the form is bound.
for (const list of document.querySelectorAll('[data-rows]')) {
  const template = list.querySelector('template')

  list.addEventListener('click', ({ target }) => {
    if (target.matches('[data-remove]')) target.closest('[data-index]').remove()
    if (target.matches('[data-add]')) {
      const indexes = [...list.querySelectorAll('[data-index]')].map((row) => Number(row.dataset.index))
      const next = Math.max(-1, ...indexes) + 1
      template.insertAdjacentHTML('beforebegin', template.innerHTML.replaceAll('NEW', next))
      template.previousElementSibling.querySelector('input').focus()
    }
  })
}
