/** Two tables in memory, standing in for the app's database. */
export class Database {
  documents = new Map();
  versions = new Map();

  put(table, row) {
    this[table].set(row.id, row);
  }

  transaction(work) {
    const before = { documents: new Map(this.documents), versions: new Map(this.versions) };
    try {
      work();
    } catch (error) {
      Object.assign(this, before);
      throw error;
    }
  }
}
