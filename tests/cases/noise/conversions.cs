class Cells {
    bool Converted() {
        decimal? amount = null;
        Cell cell = amount;
        return cell.IsBlank; //~ no-finding null-dereference
    }

    bool Copied() {
        Cell first = null;
        Cell cell = first;
        return cell.IsBlank; //~ finding null-dereference warning
    }

    void Skipped(Reader reader) {
        long weekday = (short) reader.ReadInt16(); //~ finding dead-store note
    }

    double Named(bool wide) {
        double width = Double.NaN; //~ finding dead-store note
        width = wide ? 2 : 1;
        return width;
    }
}
