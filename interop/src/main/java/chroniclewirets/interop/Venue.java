package chroniclewirets.interop;

public interface Venue {
    void fill(Order order);
}
