
const words = document.getElementById("words");
const result = document.getElementById("status");
const entries = [...document.querySelectorAll("article")];
function filter() {
  const wanted = words.value.toLowerCase().split(/\s+/);
  for (const entry of entries) {
    const text = entry.textContent.toLowerCase();
    entry.hidden = !wanted.every((word) => text.includes(word)) || (result.value !== "" && entry.dataset.status !== result.value);
  }
  document.getElementById("shown").value = `${entries.filter((entry) => !entry.hidden).length} of ${entries.length}`;
}
words.addEventListener("input", filter);
result.addEventListener("input", filter);
filter();
