// Holds manifests to the Kubernetes API's schemas. deploy/check runs it with its two packages.
const { readFileSync } = require("node:fs");
const { parseAllDocuments } = require("yaml");

for (const file of process.argv.slice(2)) {
  for (const document of parseAllDocuments(readFileSync(file, "utf8"))) {
    if (document.errors.length > 0) throw document.errors[0];
    const manifest = document.toJS();
    const Model = require(`kubernetes-models/${manifest.apiVersion}`)[manifest.kind];
    new Model(manifest).validate();
    console.log(`${manifest.kind} ${manifest.metadata.name} is valid`);
  }
}
