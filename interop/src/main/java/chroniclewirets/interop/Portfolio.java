package chroniclewirets.interop;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.openhft.chronicle.wire.SelfDescribingMarshallable;

public class Portfolio extends SelfDescribingMarshallable {
    String owner;
    Order last;
    List<Order> open = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    Map<String, String> tags = new LinkedHashMap<>();
    Map<Integer, String> ranks = new LinkedHashMap<>();
}
