package chroniclewirets.interop;

public enum Side {
    BUY,
    SELL
}
